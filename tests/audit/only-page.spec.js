const { auditFiles, placesOf } = require('../support/audit');
const { filesOfCode } = require('../support/cases');

// The cases share one workspace, which has many routes.
describe('a routed component', () => {
  const leaksWith = async (route) =>
    placesOf(
      await auditFiles(
        filesOfCode(`import { bootstrapApplication } from '@angular/platform-browser';
@Component({ template: '' }) export class Home { constructor() { source$.subscribe(log); } }
@Component({ template: '<router-outlet />' }) export class Root {}
export const routes = [{ path: 'home', component: Home }, ${route}];
bootstrapApplication(Root);`),
      ),
    ).length;

  it('lasts as long as the application if it is the only page', async () => {
    expect(await leaksWith(`{ path: '', redirectTo: 'home' }`)).toBe(0);
  });

  it('is short-lived beside another page', async () => {
    expect(await leaksWith(`{ path: 'help', loadChildren: () => [] }`)).toBe(1);
  });
});
