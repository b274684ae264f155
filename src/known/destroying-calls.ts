import { ANGULAR_CORE } from './packages';
import { type Row, words } from './rows';

export interface DestroyingRow extends Row {
  /** `created`: a view or an injector that code has created. `checked`: what a checked view no longer shows. */
  readonly destroys: 'created' | 'checked' | 'anything';
}

const destroys = (
  what: DestroyingRow['destroys'],
  library: string,
  holders: string,
  names: string,
): DestroyingRow => ({ library, holders: words(holders), names: words(names), destroys: what });

/** These may destroy a component before they return. Those that wait for an animation are not among them. */
export const DESTROYING_CALLS: readonly DestroyingRow[] = [
  destroys('checked', ANGULAR_CORE, 'ChangeDetectorRef', 'detectChanges'),
  destroys('anything', ANGULAR_CORE, 'ApplicationRef', 'tick destroy'),
  destroys('anything', '@angular/router', 'RouterOutlet RouterOutletContract', 'deactivate'),
  destroys(
    'created',
    ANGULAR_CORE,
    'ComponentRef ViewRef EmbeddedViewRef NgModuleRef EnvironmentInjector DestroyableInjector',
    'destroy',
  ),
  destroys('created', ANGULAR_CORE, 'ViewContainerRef', 'clear remove'),
  destroys('created', '@angular/cdk', 'Dialog DialogRef', 'close closeAll'),
  destroys(
    'created',
    '@angular/cdk',
    'OverlayRef Portal TemplatePortal PortalOutlet BasePortalOutlet CdkPortalOutlet DomPortalOutlet',
    'dispose detach',
  ),
  destroys(
    'created',
    '@ng-bootstrap/ng-bootstrap',
    'NgbModal NgbActiveModal NgbModalRef NgbOffcanvas NgbActiveOffcanvas NgbOffcanvasRef NgbPopover NgbTooltip',
    'close dismiss dismissAll',
  ),
  destroys('created', '@nebular/theme', 'NbDialogRef NbWindowRef', 'close'),
];
