-- Counts a queue's messages at one moment.
local list, retries, state, dead = unpack(KEYS)
local refusal = wrongFormat(state) or wrongType(list, 'list') or wrongType(retries, 'zset')
  or wrongType(dead, 'list')
if refusal then return refusal end
local inFlight = 0
for _, record in ipairs(call('HVALS', state)) do
  inFlight = inFlight + select(2, string.gsub(record, '/%d+/', ''))
end
return {'OK', call('LLEN', list), call('ZCARD', retries), inFlight, call('LLEN', dead)}
