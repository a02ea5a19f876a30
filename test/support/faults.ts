/** The issues of the 422 that some code throws. */
export function faultsOf(work: () => unknown): { property: string; code: string; message: string }[] {
  try {
    work();
  } catch (error: any) {
    if (error.status === 422) return error.issues;
    throw error;
  }
  throw new Error('Expected a 422');
}
