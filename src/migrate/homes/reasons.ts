/** Why members cannot leave a base. */
export const MOVE_REASONS = {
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
} as const;
