import { transformerStorage } from './class-transformer/storage';
import { checkClassValidator } from './class-validator/check';
import { checkNestMetadata, checkSuppliedArguments } from './nest/check';
import { checkMappedTypes, checkSwagger } from './swagger/check';
import { checkThrottler } from './throttler/metadata';

/** A provider that depends on this token is constructed only after `checkPlatform` has passed. */
export const PLATFORM_CHECKED = Symbol('apivalk platform check');

let checked: Promise<true> | undefined;

/**
 * Checks, once per process, that this folder's uses of library internals still work, and rejects if one does not. It
 * covers those that need no app.
 */
export function checkPlatform(): Promise<true> {
  return (checked ??= (async () => {
    checkNestMetadata();
    checkClassValidator();
    transformerStorage();
    checkSwagger();
    checkMappedTypes();
    checkThrottler();
    await checkSuppliedArguments();
    return true as const;
  })());
}
