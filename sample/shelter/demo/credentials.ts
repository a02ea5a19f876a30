// DEMO ONLY: anyone can get a token, and the API key is public. A real app verifies the tokens of its identity
// provider (`jwksUri`), and looks keys up by their hash.
import { randomBytes } from 'node:crypto';
import { SignJWT } from 'jose';
import { apiKeyAuthenticator, jwtAuthenticator } from 'nestjs-apivalk';

export enum Role {
  Keeper = 'keeper',
  Volunteer = 'volunteer',
}

const callers = {
  [Role.Keeper]: { scope: ['animals:write', 'orders:write'], shelter: 'harbour-paws' },
  [Role.Volunteer]: { scope: [], shelter: 'old-mill' },
};

const secret = randomBytes(32).toString('hex');

export function demoToken(role: Role): Promise<string> {
  return new SignJWT(callers[role])
    .setProtectedHeader({ alg: 'HS256' })
    .setSubject(role)
    .setExpirationTime('1h')
    .sign(Buffer.from(secret));
}

export const demoAuthenticators = [
  jwtAuthenticator({ secret, description: 'Demo only: paste a token from `POST /demo/token`.' }),
  apiKeyAuthenticator({
    description: 'Demo only: the key `demo-key` signs in as the keeper.',
    verify(key) {
      const { scope, shelter } = callers[Role.Keeper];
      return key === 'demo-key' ? { id: Role.Keeper, scopes: scope, claims: { shelter } } : null;
    },
  }),
];
