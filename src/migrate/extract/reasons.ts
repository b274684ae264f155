/** Why members stay in their base, or a subclass goes on extending it. */
export const EXTRACT_REASONS = {
  'angular-binding': {
    summary: 'A service cannot have inputs, outputs, queries or host bindings',
    advice: 'Leave it in the base, and move the rest with --members.',
  },
  overridden: {
    summary:
      'Subclasses override or must implement the member, and a service cannot call back into them',
    advice: 'Leave it in the base, and move the rest with --members.',
  },
  'this-escapes': {
    summary: 'The instance itself is handed out, and would become the service',
    advice: 'Pass on only the values that are needed.',
  },
  'base-used-elsewhere': {
    summary: 'The base is used as a type, a token or a component of its own',
    advice: 'Remove that use, or keep the base and move its members with --members.',
  },
  'public-api': {
    summary: "The class is a library's public API, so its subclasses are not all known",
    advice: 'Migrate it by hand, in a release that may break its users.',
  },
  'constructor-argument': {
    summary: 'A subclass gives the base something that the service could not inject',
    advice: 'Pass the injected dependency up unchanged, or set the value through a method.',
  },
  'inherited-member': {
    summary: 'The code relies on a class above the base',
    advice: 'Move that member out of its own base first.',
  },
  'scope-unavailable': {
    summary: 'The class cannot provide the service in this scope',
    advice:
      'Try the other --scope. Pipes, services, and classes that are themselves provided can have neither.',
  },
  'shared-element': {
    summary:
      'Two classes that would provide the service meet on one element, and would share one instance',
    advice: 'Keep the base for these directives, or put them on separate elements.',
  },
  'inherited-metadata': {
    summary: "Subclasses inherit this entry of the base's decorator",
    advice: 'Repeat it in the subclasses that need it, and take it off the base.',
  },
  'computed-metadata': {
    summary: "A decorator's metadata is not written out in place",
    advice: 'Write it as one object literal.',
  },
  'construction-order': {
    summary: 'Code that runs as the object is built would run in another order',
    advice: 'Move that work to a hook, or move both members together.',
  },
  'private-name': {
    summary: 'A #private member can be used only by the class that declares it',
    advice: 'Move its users too, or declare it with the keyword private.',
  },
  'reassigned-dependency': {
    summary: 'An injected member is given another value, which a second injection would not see',
    advice: 'Keep the changing value in a field of its own.',
  },
  'hook-not-a-method': {
    summary: 'A hook is declared as a property, which Angular never calls',
    advice: 'Make it a method, or rename it.',
  },
  'shared-template': {
    summary: 'Another component has the same template file, and would not have the service',
    advice: 'Give each component a template of its own.',
  },
  'through-a-mixin': {
    summary: 'A mixin stands between the base and its subclasses',
    advice: 'Replace the mixin first.',
  },
  'not-a-plain-class': {
    summary: 'The base is not one named class at the top of its file',
    advice: 'Declare it as such, and move out what a namespace or an interface adds to it.',
  },
  'true-hierarchy': {
    summary: 'Code relies on the subclasses having a common type',
    advice: 'Keep the base, or replace this use with an interface or an InjectionToken.',
  },
  'template-method': {
    summary: 'The base uses a member that its subclasses implement or override',
    advice: 'Keep the base, or hand the varying part to it as an argument.',
  },
  'base-is-instantiated': {
    summary: 'The base is also created as a class of its own',
    advice: 'Move what the subclasses share to an abstract class above it, then run this again.',
  },
  'base-has-a-spec': {
    summary: 'A spec tests the base itself',
    advice: 'Have the spec test the new functions and services, then run this again.',
  },
  'uses-a-query': {
    summary: "The code uses a query, which only the component's own class can declare",
    advice: 'Have the subclasses pass the element or the child in.',
  },
  'input-would-be-missed': {
    summary: 'Something would notice that an input belongs to a host directive',
    advice: 'Declare the input in the subclasses, or remove what depends on it.',
  },
  'binding-conflict': {
    summary: 'A host directive would not bind the host as the base does',
    advice: 'Bind each property of the host in one class only.',
  },
  'needed-by-what-stays': {
    summary: 'Code that stays in the base needs it',
    advice: 'Deal with that code first, then run this again.',
  },
  'teardown-stays': {
    summary: 'Several subclasses need teardown that cannot go to DestroyRef, and go on sharing it',
    advice: 'Deal with what migrate-destroyref says of those places, then run this again.',
  },
  'inherited-api': {
    summary: 'Other code calls this on the services that inherit it',
    advice:
      'Keep the base, or name it with --base to have those calls reach through to a new service.',
  },
  'kept-by-plan': {
    summary: 'The plan file keeps the member',
    advice: 'Give it another home there, or take it out of the plan.',
  },
  'nothing-gained': {
    summary: 'The base stays, so this is left as it is',
    advice: 'It leaves when the rest can.',
  },
  'acts-when-loaded': {
    summary:
      "The base's file does something when it is loaded, and no subclass would load it any more",
    advice: 'Move that statement to where the application starts.',
  },
  'unusual-member': {
    summary: 'The base declares something that cannot be moved',
    advice: 'Rewrite it as a named member or a plain parameter. Bind a method that is passed on.',
  },
} as const;
