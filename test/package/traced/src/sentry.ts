import * as Sentry from '@sentry/nestjs';

// It is loaded before the app, as Sentry asks. The transport sends nothing.
Sentry.init({
  dsn: 'http://key@127.0.0.1/1',
  tracesSampleRate: 1,
  transport: () => ({ send: () => Promise.resolve({}), flush: () => Promise.resolve(true) }),
});
