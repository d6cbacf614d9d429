-- Creates the ledger KEYS[1], to live for ARGV[1] ms. It uses every command that the guard needs,
-- so that an ACL that lacks one is found before any write depends on it.
-- The DEL is allowed when memory is full, and then lets the rest pass: writes that free memory
-- need a ledger too.
redis.call('DEL', KEYS[1])
redis.call('PEXPIRE', KEYS[1], ARGV[1])
redis.call('ZSCORE', KEYS[1], 'floor')
redis.call('ZRANGEBYSCORE', KEYS[1], 0, 0)
redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, 0)
redis.call('ZADD', KEYS[1], -1, 'floor')
return redis.call('PEXPIRE', KEYS[1], ARGV[1])
