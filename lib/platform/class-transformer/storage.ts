/* eslint-disable @typescript-eslint/no-require-imports -- a bundler must see each path, and Node must load only one */
import { Exclude } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage';
import { DeclarationError } from '../../query/errors/errors';

// class-transformer has no public way to read its decorators. It ships three builds, each with a storage of its own,
// and a bundler may give the app any of them. Node itself can load only the first.
const builds: (() => unknown)[] = [
  (): unknown => require('class-transformer/cjs/storage'),
  (): unknown => {
    // Bundlers accept a missing module only if its `require` is directly inside a `try`.
    try {
      return require('class-transformer/esm5/storage');
    } catch {
      return undefined;
    }
  },
  (): unknown => {
    try {
      return require('class-transformer/esm2015/storage');
    } catch {
      return undefined;
    }
  },
];

let found: MetadataStorage | undefined;

/** The storage that class-transformer's decorators write to. */
export function transformerStorage(): MetadataStorage {
  return (found ??= findStorage());
}

function findStorage(): MetadataStorage {
  class Probe {}
  Exclude()(Probe.prototype, 'probe');
  for (const load of builds) {
    const storage = (load() as { defaultMetadataStorage?: MetadataStorage } | undefined)?.defaultMetadataStorage;
    if (storage?.findExcludeMetadata(Probe, 'probe')) return storage;
  }
  throw new DeclarationError(
    'ApivalkModule',
    "class-transformer's decorators write to a second copy of it, so @Exclude, @Transform and @Type would be ignored",
    "Leave class-transformer out of the bundle, or make the bundler prefer a package's main field",
  );
}
