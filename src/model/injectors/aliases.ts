import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized, once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { callTaking, hasBody, resultsOf } from '../../syntax/nodes';
import { destinationsOf } from '../flow/destinations';
import { type Injector, lastsAsTheApplication } from '../providers/injectors';
import { injectorsListing, listedProviders, providersOffering } from '../providers/provider-index';
import { libraryNameOf } from '../references/targets';

// Can an injector other than its own call an object's ngOnDestroy? An environment injector calls
// that hook on all that it has handed out, even on what it only borrowed. DestroyRef does not follow.
//
//   createEnvironmentInjector([{ provide: Ticker, useExisting: Prices }], root).destroy();

export const borrowingProviderOf = memoized((codebase, link: InheritanceChain) => {
  const { resolver } = codebase;
  const mayBeIt = (value: ts.Node | undefined): boolean =>
    !!value &&
    !ts.isNewExpression(value) &&
    !ts.isClassLike(value) &&
    !!resolver.classesOf(value)?.some((info) => link.includes(info));
  return providersThatEndEarly(codebase).find(
    (provider) =>
      !injectorsListing(codebase, link.info).includes(provider.injector) &&
      (providersOffering(codebase, link.info).includes(provider) ||
        provider.values
          .flatMap(({ node }) => (hasBody(node) ? resultsOf(node) : node))
          .some(mayBeIt)),
  )?.node;
});

const providersThatEndEarly = once((codebase) =>
  listedProviders(codebase).filter(
    ({ injector, recipe }) =>
      recipe !== 'class' && recipe !== 'package' && mayEndEarly(codebase, injector),
  ),
);

function mayEndEarly(codebase: Codebase, injector: Injector): boolean {
  if (injector.host || lastsAsTheApplication(codebase, injector)) return false;
  const creation = injector.kind === 'manual' && callTaking(injector.node);
  // A package that is given an injector does not destroy it.
  return (
    !creation ||
    destinationsOf(codebase, creation).some((use) =>
      use.kind === 'member'
        ? use.name !== 'get'
        : use.kind !== 'argument' || !libraryNameOf(codebase, use.call.expression),
    )
  );
}
