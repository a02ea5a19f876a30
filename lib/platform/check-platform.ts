import { transformerStorage } from './class-transformer/storage';
import { checkClassValidator } from './class-validator/check';
import { checkNestMetadata, checkSuppliedArguments } from './nest/check';
import { checkMappedTypes, checkSwagger } from './swagger/check';
import { checkThrottler } from './throttler/metadata';

/** A provider that depends on this token is constructed only after `checkPlatform` has passed. */
export const PLATFORM_CHECKED = Symbol('apivalk platform check');

let checked: Promise<true> | undefined;

/** Tries the tricks of this folder that need no app, once for each process. It rejects if one has stopped working. */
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
