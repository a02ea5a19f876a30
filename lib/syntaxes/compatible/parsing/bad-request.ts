import type { Syntax } from '../../syntax';

/** For formats whose clients expect a 400 in place of a 422. */
export const badRequest: Syntax['error'] = ({ status }) => ({ status: status === 422 ? 400 : status });
