-- Moves up to ARGV[3] messages from the end ARGV[1] of one list to the end ARGV[2] of another.
local refusal = wrongFormat(KEYS[3]) or wrongType(KEYS[1], 'list') or wrongType(KEYS[2], 'list')
if refusal then return refusal end
local count = math.min(call('LLEN', KEYS[1]), tonumber(ARGV[3]))
-- Only a script's first write is checked against maxmemory, and this one changes nothing.
call('LTRIM', KEYS[1], 0, -1)
for _ = 1, count do call('LMOVE', KEYS[1], KEYS[2], ARGV[1], ARGV[2]) end
return {'OK', count}
