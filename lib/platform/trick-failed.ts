import { DeclarationError } from '../query/errors/errors';

/** The boot error for a library whose internals are not what a file in this folder expects. */
export function trickFailed(library: string, consequence: string): DeclarationError {
  return new DeclarationError(
    'ApivalkModule',
    `the installed ${library} works differently from the versions that nestjs-apivalk knows, so ${consequence}`,
    `Update nestjs-apivalk, or go back to an earlier ${library}`,
  );
}
