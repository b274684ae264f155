const { filesOfCode } = require('./cases');

const page = (
  name,
  members,
  template,
) => `--- ${name.toLowerCase()}/${name.toLowerCase()}.component.ts
import { DeskComponent } from '../shared/desk.component';
@Component({ selector: 'a-${name.toLowerCase()}', template: \`${template}\` })
export class ${name}Component extends DeskComponent {
  ${members}
}`;

/** A base with one of each kind of member, and a subclass in each of four folders. */
const DESK = filesOfCode(`import { InboxComponent } from './inbox/inbox.component';
import { OrdersComponent } from './orders/orders.component';
import { SalesComponent } from './sales/sales.component';
import { StockComponent } from './stock/stock.component';
@Component({
  imports: [InboxComponent, OrdersComponent, SalesComponent, StockComponent],
  template: '<a-inbox /><a-orders /><a-sales /><a-stock />',
})
export class Probe {
  poke() { source$.next(7); }
}
${page('Inbox', `ngOnInit() { this.showLoader(); source$.pipe(takeUntil(this.destroy$)).subscribe((n) => log(this.say('mail'), n)); }`, '{{ isLoading }} {{ price(150) }}')}
${page('Orders', `ngOnInit() { source$.pipe(takeUntil(this.destroy$)).subscribe((n) => log(this.price(n * this.tax))); this.hideLoader(); }`, '{{ say("orders") }}')}
${page('Sales', `isBig = true;\n  ngOnInit() { this.showLoader(); this.bell.ring(); }`, '{{ isLoading }} {{ price(isBig ? 900 : 1, "$") + "!" }} {{ say("sales") }}')}
${page('Stock', `ngOnInit() { log(this.count(2)); }`, '')}
--- shared/bell.service.ts
@Injectable({ providedIn: 'root' })
export class BellService {
  prefix = '>';
  ring() { log('ring'); }
}
--- shared/desk.component.ts
import { BellService } from './bell.service';

@Directive()
export abstract class DeskComponent implements OnDestroy {
  protected readonly destroy$ = new Subject<void>();
  protected readonly bell = inject(BellService);
  protected readonly tax = 2;
  isLoading = false;

  showLoader(): void {
    this.isLoading = true;
  }

  hideLoader(): void {
    this.isLoading = false;
  }

  /** In whole units. */
  price(cents: number, sign = '€'): string {
    return sign + (cents / 100).toFixed(2);
  }

  protected count(n: number): string {
    return \`\${n} items\`;
  }

  say(text: string): string {
    return \`\${this.bell.prefix} \${text}\`;
  }

  ngOnDestroy(): void {
    this.destroy$.next();
  }
}`);

module.exports = { DESK };
