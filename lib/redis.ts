export { redisRateLimitStorage } from './rate-limit/redis-storage';
