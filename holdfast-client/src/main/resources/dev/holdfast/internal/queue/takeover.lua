-- Writes off the holder of `processing`, if its lease has run out, and frees its messages.
--
-- A caller that has not been in touch for a whole lease cannot tell a dead holder from one that an
-- outage kept away. It only notes what it saw, and that note counts one lease later.
local lease, maxAttempts, steady = tonumber(ARGV[1]), tonumber(ARGV[2]), ARGV[3] == '1'
local refusal = prepare() or wrongType(dead, 'list')
if refusal then return refusal end
local expiry = tonumber(call('ZSCORE', leases, processing))
if not expiry or expiry > now then return {'OK', 0, 0} end
local sequence, noticed, entries = load()
if not steady and (noticed < expiry or now < noticed + lease) then
  if noticed < expiry then store(sequence, now, entries) end
  return {'OK', 0, 0}
end

local buried = 0
for position, entry in ipairs(entries) do
  entry.deaths = entry.deaths + 1
  if #entries == 1 and entry.failures + entry.deaths >= maxAttempts then
    call('LPUSH', dead, body(position))
    buried = buried + 1
  else
    postpone(entry, position, 0)
  end
end
call('DEL', processing)
retire()
return {'OK', #entries, buried}
