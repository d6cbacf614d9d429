-- Renews a lease, settles messages and takes more. It is safe to repeat: a receipt is settled only
-- once, and a message that the caller holds without knowing it is delivered again.
--
-- ARGV: the values below, and then the receipt and the fate of each message that the caller knows.
-- A fate is keep, done, back, dead, or the milliseconds until the next attempt.
local sequence, lease, maxAttempts = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
local want, join, stay, survey = tonumber(ARGV[4]), ARGV[5] == '1', ARGV[6] == '1', ARGV[7] == '1'
local MAX_BYTES, MAX_EXPIRED = 1048576, 16

-- A caller that takes nothing can still settle and leave when one of these is of the wrong type.
local badList, badDead = wrongType(list, 'list'), wrongType(dead, 'list')
local refusal = prepare() or want > 0 and (badList or badDead)
if refusal then return refusal end
if not join and not call('ZSCORE', leases, processing) then return {'LOST'} end
local latest, _, entries = load()
if sequence < latest then return {'STALE'} end
call('ZADD', leases, now + lease, processing)

local fates = {}
for i = 8, #ARGV, 2 do
  fates[ARGV[i]] = ARGV[i + 1]
  reserve(ARGV[i])
end

local held, settled, returned, delivered = {}, {}, {}, {}
local bytes, alone = 0, false

-- Only a message that was alone in flight can be blamed for the death of its process.
local function isSuspect(entry)
  return entry.deaths > 1 or (entry.deaths == 1 and entry.failures + 2 >= maxAttempts)
end

local function hold(entry, message)
  held[#held + 1] = entry
  alone = alone or isSuspect(entry)
  if message then
    delivered[#delivered + 1] = {entry.receipt, entry.failures, message}
    bytes = bytes + #message
  end
end

for position, entry in ipairs(entries) do
  local fate = fates[entry.receipt] or (want > 0 and 'deliver' or 'back')
  if fate == 'keep' or fate == 'deliver' then
    hold(entry, fate == 'deliver' and body(position))
  else
    settled[#settled + 1] = position
    if fate == 'back' and entry.failures + entry.deaths == 0 and not badList then
      returned[#returned + 1] = position
    elseif fate == 'back' then
      postpone(entry, position, 0)
    elseif fate == 'dead' and not badDead then
      call('LPUSH', dead, body(position))
    elseif fate ~= 'done' then
      entry.failures, entry.deaths = entry.failures + 1, 0
      postpone(entry, position, now + (tonumber(fate) or 0))
    end
  end
end
for i = #returned, 1, -1 do call('RPUSH', list, body(returned[i])) end

local function hasRoom()
  return not alone and #delivered < want and bytes < MAX_BYTES
end

-- Returns what the caller should expect of another call.
local function take()
  for _ = 1, hasRoom() and call('ZCOUNT', retries, '-inf', now) or 0 do
    if not hasRoom() then break end
    local member = call('ZRANGE', retries, 0, 0)[1]
    local old, start = parse(member)
    if isSuspect(old) and #held > 0 then return 'SUSPECT' end
    local message = string.sub(member, start)
    call('RPUSH', processing, message)
    call('ZREMRANGEBYRANK', retries, 0, 0)
    hold(newEntry(old.failures, old.deaths), message)
  end
  if not hasRoom() then return alone and 'SUSPECT' or 'MORE' end
  for _ = 1, call('LLEN', list) do
    if not hasRoom() then return 'MORE' end
    hold(newEntry(0, 0), call('LMOVE', list, processing, 'RIGHT', 'RIGHT'))
  end
  return 'EMPTY'
end

local outlook = take()
local expired = survey and call('ZRANGEBYSCORE', leases, '-inf', now, 'LIMIT', 0, MAX_EXPIRED) or {}
store(sequence, 0, held)

-- By position, never by content: another message may have the same bytes.
if settled[#settled] == #settled then
  call('LTRIM', processing, #settled, -1)
elseif #settled > 0 then
  local tombstone = redis.sha1hex(processing .. micros)
  for _, position in ipairs(settled) do call('LSET', processing, position - 1, tombstone) end
  call('LREM', processing, #settled, tombstone)
end
if #held == 0 and not stay then retire() end
return {outlook, delivered, expired}
