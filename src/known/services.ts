import { ANGULAR_CORE, CDK, MATERIAL, RXJS } from './packages';
import { libraryOf, type Row, rowFor, words } from './rows';

const classes = (library: string, names: string): Row => ({ library, names: words(names) });

/**
 * The classes whose construction nobody can notice: what it sets up serves only their own users.
 * `FocusMonitor` is none, since it records the user's input from then on.
 */
export const QUIET_WHEN_CREATED: readonly Row[] = [
  classes(
    ANGULAR_CORE,
    `ApplicationRef ChangeDetectorRef DestroyRef ElementRef EnvironmentInjector ErrorHandler
    EventEmitter InjectionToken Injector IterableDiffers KeyValueDiffers NgZone QueryList Renderer2
    RendererFactory2 TemplateRef TransferState ViewContainerRef ComponentFactoryResolver`,
  ),
  classes(
    '@angular/common',
    `CurrencyPipe DatePipe DecimalPipe LowerCasePipe PercentPipe TitleCasePipe UpperCasePipe
    HttpBackend HttpClient HttpContext HttpHeaders HttpParams Location LocationStrategy
    PlatformLocation ViewportScroller`,
  ),
  classes(
    '@angular/forms',
    `FormBuilder NonNullableFormBuilder UntypedFormBuilder FormArray FormControl FormGroup FormRecord
    UntypedFormArray UntypedFormControl UntypedFormGroup ControlContainer FormGroupDirective
    NgControl NgForm`,
  ),
  classes('@angular/router', 'ActivatedRoute Router UrlSerializer'),
  classes('@angular/platform-browser', 'DomSanitizer Meta Title'),
  classes('@angular/animations', 'AnimationBuilder'),
  classes(
    CDK,
    `BreakpointObserver Clipboard Dialog DialogRef Directionality MediaMatcher Overlay
    OverlayContainer OverlayRef Platform ScrollDispatcher SelectionModel ComponentPortal
    TemplatePortal OverlayConfig FlatTreeControl NestedTreeControl`,
  ),
  classes(
    MATERIAL,
    `DateAdapter ErrorStateMatcher MatBottomSheet MatBottomSheetRef MatDialog MatDialogRef
    MatIconRegistry MatPaginatorIntl MatSnackBar MatSnackBarRef MatTableDataSource MatDialogConfig`,
  ),
  classes('@ngrx/store', 'ActionsSubject Store'),
  classes('@ngx-translate/core', 'TranslatePipe TranslateService'),
  classes(RXJS, 'AsyncSubject BehaviorSubject Observable ReplaySubject Subject Subscription'),
  classes('subsink', 'SubSink'),
];

export function constructsWithoutEffects(specifier = '', name = ''): boolean {
  return !!rowFor(QUIET_WHEN_CREATED, { library: libraryOf(specifier), holder: undefined, name });
}

/** The functions of Angular that only declare an input, an output or a query. */
export const DECLARING_FUNCTIONS = words(
  'input model output viewChild viewChildren contentChild contentChildren',
);

/** A quiet service that starts to load at once, if its providers are given one of these options. */
export const STARTS_WHEN_CONFIGURED = {
  library: '@ngx-translate/core',
  service: 'TranslateService',
  providers: words('provideTranslateService provideChildTranslateService forRoot forChild'),
  options: words('defaultLanguage fallbackLang lang'),
  token: '@ngx-translate/core#DEFAULT_LANGUAGE',
};
/** Tokens that only the root injector provides, though their package's code does not show it. */
export const ROOT_TOKENS =
  words(`@angular/core#NgZone @angular/core#PLATFORM_ID @angular/core#DOCUMENT
  @angular/core#ApplicationRef @angular/common#DOCUMENT @angular/router#Router @ngrx/store#Store`);

/** The calls that do nothing yet, in the constructor of a package's class. */
export const BUILDING_CALLS = words('asObservable asReadonly signal computed');
