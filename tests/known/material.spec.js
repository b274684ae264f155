require('../support/angular');
const { Component } = require('@angular/core');
const { TestBed } = require('@angular/core/testing');
const { MatPaginator } = require('@angular/material/paginator');
const { MatSnackBar } = require('@angular/material/snack-bar');
const { MatTableDataSource, MatTableModule } = require('@angular/material/table');
const { CALLS } = require('../../dist/src/known/calls');
const { DESTROYING_CALLS } = require('../../dist/src/known/destroying-calls');
const { SOURCES } = require('../../dist/src/known/sources');

const rowOf = (rows, holder) => rows.find(({ holders }) => holders?.includes(holder));

/** A paginator on a middle page, from which every move is a change. */
function pagesEmittedBy(act) {
  const paginator = TestBed.createComponent(MatPaginator).componentInstance;
  Object.assign(paginator, { length: 100, pageSize: 10, pageIndex: 5 });
  const pages = [];
  paginator.page.subscribe((page) => pages.push(page));
  act(paginator);
  return pages.length;
}

describe('the rows for Angular Material', () => {
  const page = globalThis.document.defaultView;
  const missing = ['window', 'navigator', 'getComputedStyle'].filter(
    (name) => !(name in globalThis),
  );
  beforeAll(() => missing.forEach((name) => (globalThis[name] = page[name])));
  afterAll(() => missing.forEach((name) => delete globalThis[name]));
  afterEach(() => TestBed.resetTestingModule());

  it('have every public method that makes a paginator emit', () => {
    const { emittedBy } = rowOf(SOURCES, 'MatPaginator');
    const emitting = Object.entries(Object.getOwnPropertyDescriptors(MatPaginator.prototype))
      .filter(([name, { value }]) => typeof value === 'function' && !/^(_|constructor$)/.test(name))
      .map(([name]) => name)
      .filter((name) => pagesEmittedBy((paginator) => paginator[name]()));
    expect(emitting.sort()).toEqual(emittedBy.filter((name) => !name.startsWith('_')).sort());
  });

  it("are right that a paginator's setters do not", () => {
    for (const name of rowOf(CALLS, 'MatPaginator').names)
      expect(pagesEmittedBy((paginator) => (paginator[name] = 2)))
        .withContext(name)
        .toBe(0);
  });

  it("are right that a table's data source destroys rows as it is assigned", () => {
    const template = `<table mat-table [dataSource]="rows">
      <ng-container matColumnDef="a"><td mat-cell *matCellDef></td></ng-container>
      <tr mat-row *matRowDef="let row; columns: ['a']"></tr></table>`;
    const Table = Component({ imports: [MatTableModule], template })(
      class {
        rows = new MatTableDataSource([{ a: 'kept' }]);
      },
    );
    const values = { data: [], filter: 'absent' };
    for (const name of rowOf(DESTROYING_CALLS, 'MatTableDataSource').names) {
      const fixture = TestBed.createComponent(Table);
      const rowCount = () => fixture.nativeElement.querySelectorAll('tr').length;
      fixture.detectChanges();
      const before = rowCount();
      fixture.componentInstance.rows[name] = values[name];
      expect([before, rowCount()]).withContext(name).toEqual([1, 0]);
    }
  });

  it('are right that dismissing a snack bar tells nobody at once', () => {
    const bar = TestBed.inject(MatSnackBar).open('Saved');
    const heard = jasmine.createSpy();
    bar.afterDismissed().subscribe({ next: heard, complete: heard });
    bar.dismiss();
    expect(heard).not.toHaveBeenCalled();
  });
});
