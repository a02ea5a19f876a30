import { SignJWT } from 'jose';
import { jwtAuthenticator } from 'nestjs-apivalk';
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

// Without JWT_SECRET, a token lasts only until the app restarts.
const secret = Buffer.from(process.env['JWT_SECRET'] ?? randomBytes(32).toString('hex'));

export const tokenAuthenticator = jwtAuthenticator({
  secret,
  jwtFromRequest: ({ headers }) => /^Token (.+)$/.exec(headers.authorization ?? '')?.[1],
  securityScheme: { type: 'apiKey', in: 'header', name: 'Authorization', description: 'Token, a space, and the JWT.' },
});

export async function withToken<User extends { id: number }>(user: User): Promise<User & { token: string }> {
  const token = new SignJWT({ sub: String(user.id) }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('7d');
  return { ...user, token: await token.sign(secret) };
}

export async function hashPassword(password: string, salt = randomBytes(16).toString('hex')): Promise<string> {
  return `${salt}:${((await promisify(scrypt)(password, salt, 32)) as Buffer).toString('hex')}`;
}

export async function isPassword(password: string, hash: string): Promise<boolean> {
  return timingSafeEqual(Buffer.from(await hashPassword(password, hash.split(':')[0])), Buffer.from(hash));
}
