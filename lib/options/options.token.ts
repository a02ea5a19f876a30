/** Injects the module's options. Each folder types them as the part that it reads. */
export const APIVALK_OPTIONS = Symbol('ApivalkOptions');
