-- Counts a queue's messages at one moment. KEYS: the list, the retries, the state, the dead.
local inFlight = 0
for _, record in ipairs(redis.call('HVALS', KEYS[3])) do
  inFlight = inFlight + select(2, string.gsub(record, '/%d+/', ''))
end
return {redis.call('LLEN', KEYS[1]), redis.call('ZCARD', KEYS[2]), inFlight, redis.call('LLEN', KEYS[4])}
