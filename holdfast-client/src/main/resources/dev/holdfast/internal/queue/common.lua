-- Shared by the scripts that settle or take messages. docs/listener.md describes the keys.
--
-- A script has no rollback, so a message is written to its new place before it leaves the old one.
-- While a slot migrates a missing key is an error, so no key is touched once it may be empty.
local list, processing, leases, state, retries, dead = unpack(KEYS)
local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local micros = string.format('%s%06d', time[1], time[2])
local issued = 0

-- Returns why this must not write, if there is a reason.
local function prepare()
  local wrong = wrongFormat(state) or wrongType(processing, 'list')
    or wrongType(leases, 'zset') or wrongType(retries, 'zset')
  if wrong then return wrong end
  -- Only a script's first write is checked against maxmemory, and a removal always passes.
  call('HDEL', state, '')
end

-- A receipt comes from the server's clock, so it is not used again after a failover has undone it.
local function newEntry(failures, deaths)
  issued = issued + 1
  return {receipt = string.format('%s-%04d', micros, issued), failures = failures, deaths = deaths}
end

-- Two scripts can read the same time, so a receipt that is in use is not issued again.
local function reserve(receipt)
  if string.sub(receipt, 1, #micros) == micros then
    issued = math.max(issued, tonumber(string.sub(receipt, #micros + 2)) or 0)
  end
end

local function parse(text)
  local receipt, failures, deaths, body = string.match(text, '^([^/]+)/(%d+)/(%d+) ?()')
  return {receipt = receipt, failures = tonumber(failures), deaths = tonumber(deaths)}, body
end

local function label(entry)
  return entry.receipt .. '/' .. entry.failures .. '/' .. entry.deaths
end

-- Returns the holder's last call, when it was found expired, and an entry for each message.
local function load()
  local record = call('HGET', state, processing) or '0 0'
  local sequence, noticed, rest = string.match(record, '^(%d+) (%d+)(.*)')
  local entries = {}
  for text in string.gmatch(rest, '%S+') do
    entries[#entries + 1] = parse(text)
    reserve(entries[#entries].receipt)
  end
  local length = call('LLEN', processing)
  if length ~= #entries then
    -- A script failed half-way, or a key was changed by hand: no old receipt can be trusted.
    entries = {}
    for i = 1, length do entries[i] = newEntry(0, 0) end
  end
  return tonumber(sequence), tonumber(noticed), entries
end

local function store(sequence, noticed, entries)
  local words = {string.format('%.0f %.0f', sequence, noticed)}
  for i, entry in ipairs(entries) do words[i + 1] = label(entry) end
  call('HSET', state, 'version', '1', processing, table.concat(words, ' '))
end

local function body(position)
  return call('LINDEX', processing, position - 1)
end

-- Another holder can have had the same receipt for the same bytes, and the set would keep only one.
local function postpone(entry, position, due)
  local message = body(position)
  while call('ZADD', retries, 'NX', due, label(entry) .. ' ' .. message) == 0 do
    entry = newEntry(entry.failures, entry.deaths)
  end
end

-- Removes a holder whose processing list is empty. The last one leaves no bookkeeping behind.
local function retire()
  local others = call('ZCARD', leases) - (call('ZSCORE', leases, processing) and 1 or 0)
  if others == 0 and call('EXISTS', retries) == 0 then
    call('DEL', state)
  else
    call('HSET', state, 'version', '1')
    call('HDEL', state, processing)
  end
  call('ZREM', leases, processing)
end
