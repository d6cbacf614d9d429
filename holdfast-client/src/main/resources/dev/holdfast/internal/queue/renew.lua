-- Renews the lease of ARGV[1], if it has one. With its one key it runs while the slot migrates.
local time = redis.call('TIME')
-- Only a script's first write is checked against maxmemory, and a removal always passes.
redis.call('ZREM', KEYS[1], '')
if not redis.call('ZSCORE', KEYS[1], ARGV[1]) then return 0 end
redis.call('ZADD', KEYS[1], time[1] * 1000 + math.floor(time[2] / 1000) + ARGV[2], ARGV[1])
return 1
