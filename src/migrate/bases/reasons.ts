/** Why a concern stays in its base, or an heir goes on extending it. */
export const BASE_REASONS = {
  'true-hierarchy': {
    summary: 'Code relies on the heirs having a common type',
    advice: 'Keep the base, or replace this use with an interface or an InjectionToken.',
  },
  'template-method': {
    summary: 'The base uses a member that its heirs implement or override',
    advice: 'Keep the base, or hand the varying part to it as an argument.',
  },
  'base-is-instantiated': {
    summary: 'The base is also created as a class of its own',
    advice: 'Move what the heirs share to an abstract class above it, then run this again.',
  },
  'base-has-a-spec': {
    summary: 'A spec tests the base itself',
    advice: 'Point the spec at the new homes, then run this again.',
  },
  'uses-a-query': {
    summary: "The code uses a query, which only the component's own class can declare",
    advice: 'Have the heirs pass the element or the child in.',
  },
  'input-would-be-missed': {
    summary: 'Something would notice that an input belongs to a host directive',
    advice: 'Declare the input in the heirs, or remove what depends on it.',
  },
  'binding-conflict': {
    summary: 'A host directive would not bind the host as the base does',
    advice: 'Bind each property of the host in one class only.',
  },
  'needed-by-what-stays': {
    summary: 'Code that stays in the base needs it',
    advice: 'Deal with that code first, then run this again.',
  },
  'nothing-gained': {
    summary: 'The base stays, and this would only be repeated in its heirs',
    advice: 'It leaves when the rest can.',
  },
  'acts-when-loaded': {
    summary: "The base's file does something when it is loaded, and no heir would load it any more",
    advice: 'Move that statement to where the application starts.',
  },
  'unusual-member': {
    summary: 'The base declares something that has no home',
    advice: 'Rewrite it as a named member, or a plain parameter.',
  },
} as const;
