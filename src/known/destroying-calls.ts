import { ANGULAR_CORE, BUILT_IN, CDK, MATERIAL } from './packages';
import { type Row, words } from './rows';

export interface DestroyingRow extends Row {
  /** `created`: a view or an injector that code has created. `checked`: what a checked view no longer shows. */
  readonly destroys: 'created' | 'checked' | 'anything';
  /** It does so when it is assigned, and is not called. */
  readonly isSetter?: true;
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
  destroys('anything', ANGULAR_CORE, 'ApplicationRef PlatformRef', 'tick destroy'),
  // These run any listener of the element and of those around it.
  { library: BUILT_IN, names: words('click dispatchEvent requestSubmit'), destroys: 'anything' },
  destroys('anything', '@angular/router', 'RouterOutlet RouterOutletContract', 'deactivate'),
  destroys(
    'created',
    ANGULAR_CORE,
    'ComponentRef ViewRef EmbeddedViewRef NgModuleRef EnvironmentInjector DestroyableInjector',
    'destroy',
  ),
  destroys('created', ANGULAR_CORE, 'ViewContainerRef', 'clear remove'),
  destroys('created', CDK, 'Dialog DialogRef', 'close closeAll'),
  destroys('created', CDK, 'CdkMenuTrigger CdkContextMenuTrigger MenuStack', 'close closeAll'),
  { ...destroys('created', CDK, 'CdkPortalOutlet', 'portal'), isSetter: true },
  destroys('checked', CDK, 'CdkTable', 'renderRows'),
  { ...destroys('checked', MATERIAL, 'MatTableDataSource', 'data filter'), isSetter: true },
  destroys('checked', MATERIAL, 'MatAutocompleteTrigger', 'closePanel'),
  destroys(
    'created',
    CDK,
    'OverlayRef Portal TemplatePortal PortalOutlet BasePortalOutlet CdkPortalOutlet DomPortalOutlet',
    'dispose detach',
  ),
  destroys(
    'created',
    '@ng-bootstrap/ng-bootstrap',
    'NgbModal NgbActiveModal NgbModalRef NgbOffcanvas NgbActiveOffcanvas NgbOffcanvasRef NgbPopover NgbTooltip',
    'close dismiss dismissAll toggle',
  ),
  destroys(
    'checked',
    '@ng-bootstrap/ng-bootstrap',
    'NgbNav NgbAccordionDirective NgbAccordionItem',
    'select toggle expand collapse collapseAll',
  ),
  destroys('created', 'primeng', 'DynamicDialogRef', 'destroy'),
  destroys('created', '@nebular/theme', 'NbDialogRef NbWindowRef', 'close'),
];

/** The tokens under which a component gets what the code that opens it passes. */
export const DATA_TOKENS = words('DIALOG_DATA MAT_DIALOG_DATA');
