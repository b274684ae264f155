// The other statements of ngOnDestroy.
const { table } = require('./streams');

const plain = {
  none: '',
  ...table(`
  log('teardown');
  this.notes = 0;
`),
};

const hazards = table(`
  source$.next(-1);
  announce();
  [-1].forEach((n) => source$.next(n));
  this.feed.publish(-1);
  this.feed.latest = -1;
  Object.assign(this.feed, { latest: -1 });
  log(this.feed.next);
  log(String(this.feed));
  this.picks.clear();
  this.title.reset();
  this.own.next(-1);
  this.own.complete();
  this.closed.next();
  this.job.unsubscribe();
  this.watcher.destroy();
  this.changed.emit('leaving');
  this.busy.set(false);
  this.query.set('changed');
  this.save();
  this.onLeave();
  new Farewell();
  state.isOpen = true;
  log('open', state.isOpen);
  log('listeners', source$.observers.length);
  this.api.save().subscribe();
  queueMicrotask(() => source$.next(-1));
  if (!state.isOpen) return;
`);

module.exports = (weight) => ({ weight, defaultWeight: 5, plain, hazards });
