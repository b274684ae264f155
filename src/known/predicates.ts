/** Packages of utility functions that share the predicates below. */
export const UTILITY_PACKAGES = ['lodash', 'lodash-es', 'ramda', 'underscore'];

/** Predicates that hold only for a missing value, and do nothing else. */
export const ABSENCE_PREDICATES = ['isNil', 'isNull', 'isUndefined'];
