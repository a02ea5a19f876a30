import type { Syntax } from '../../syntax';

/** For formats whose clients expect 400 where we answer 422. */
export const badRequest: Syntax['error'] = ({ status }) => ({ status: status === 422 ? 400 : status });
