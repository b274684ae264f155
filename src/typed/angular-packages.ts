import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../workspace/usage-error';

/** Loads the workspace's own copy of a package, so that its version is the one that builds the code. */
export async function loadFromWorkspace<Module>(
  root: string,
  name: string,
): Promise<{ module: Module; path: string }> {
  try {
    const path = createRequire(`${root}/`).resolve(name);
    return { module: (await import(pathToFileURL(path).href)) as Module, path };
  } catch (error) {
    throw new UsageError(
      `Cannot load ${name}, which checks the templates. Install the dependencies of the workspace. ${(error as Error).message.split('\n')[0]}`,
    );
  }
}
