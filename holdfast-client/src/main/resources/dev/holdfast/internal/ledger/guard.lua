-- Runs each step that the ledger has no record of, and records it in the same atomic turn.
-- The source travels with many calls, so whole-line comments and indentation are stripped.
--
-- KEYS: the ledger, then the steps' keys.
-- ARGV: floor, lifetime in ms, first sequence number, last one that a record may end at,
--       '1' if the steps are one unit, database, then each step: 8 * words + kind, and its words.
-- Reply: a status from GuardReply, and the steps' replies.
local READ, COUNTER, PUBLISH, SCRIPT, VOID = 1, 2, 3, 4, 5
local ARGV, try, ledger = ARGV, redis.pcall, KEYS[1]
local first, unit = tonumber(ARGV[3]), ARGV[5] == '1'

local floor = redis.call('ZSCORE', ledger, 'floor')
if not floor then return {2} end
floor = -floor
if first < floor then return {3} end

local known = {}
for _, packed in ipairs(redis.call('ZRANGEBYSCORE', ledger, ARGV[3], ARGV[4])) do
  local from, replies = cmsgpack.unpack(packed)
  for i = 1, #replies do known[from + i - 1] = replies[i] end
end

local function failed(reply) return type(reply) == 'table' and reply.err end

-- Matched from the start, because other errors quote the user's keys. 6.2 puts a position first.
local function refused(err)
  err = err:gsub('^@user_script: %d+: %-?', '')
  local code = err:match('^%u+')
  return code == 'OOM' or code == 'READONLY' or code == 'NOREPLICAS' or code == 'MISCONF'
    or err:find('^%a* ?[Ss]cript attempted to access a non local key')
    or err:find('^%a* ?Unable to execute command %S+ in script because undeclared keys')
end

-- A value that cmsgpack drops, such as cjson.null, would leave a hole in the record.
local function packable(value)
  local kind = type(value)
  if kind == 'table' then
    for key, inner in pairs(value) do value[key] = packable(inner) end
  end
  return kind ~= 'userdata' and kind ~= 'function' and kind ~= 'thread' and value or false
end

-- Also returns whether the script started.
local function script(at, to)
  local keys, args, last = {}, {}, at + 1 + ARGV[at + 1]
  for i = at + 2, to do table.insert(i <= last and keys or args, ARGV[i]) end
  local body, why = loadstring('local KEYS, ARGV = ... ' .. ARGV[at], '@user_script')
  if not body then return {err = 'ERR Error compiling script: ' .. why} end
  -- It must not start where it cannot be recorded. This changes nothing, but meets every refusal.
  local probe = try('ZADD', ledger, 'XX', 'GT', '-inf', 'floor')
  if failed(probe) then return probe end
  local ok, reply = pcall(function() return packable((body(keys, args))) end)
  try('SELECT', ARGV[6])
  if ok then return reply, true end
  -- Before 7.0, a plain script's error loses its code.
  why = tostring(failed(reply) or reply)
  return {err = redis.REDIS_VERSION and why:find('^%u+ ') and why or 'ERR ' .. why}, true
end

local function run(kind, at, to)
  if kind == SCRIPT then return script(at, to) end
  if kind == VOID then return {err = 'FENCED by the ledger'} end
  if kind == PUBLISH then
    -- A node that cannot record would still publish.
    local touched = try('PEXPIRE', ledger, ARGV[2])
    if failed(touched) then return touched end
  end
  local reply = try(unpack(ARGV, at, to))
  if kind == COUNTER and type(reply) == 'number' and (reply >= 2 ^ 53 or reply <= -2 ^ 53) then
    -- A Lua number would round it.
    reply = ARGV[at] == 'HINCRBY' and try('HGET', ARGV[at + 1], ARGV[at + 2]) or try('GET', ARGV[at + 1])
    return {ok = type(reply) == 'string' and reply or 'unreadable'}
  end
  return reply
end

local status, replies, record, count, at, fresh, wrote = 0, {}, {}, 0, 7
while ARGV[at] do
  local header = tonumber(ARGV[at])
  local kind = header % 8
  local to, kept, reply, started = at + (header - kind) / 8, unit or kind ~= READ
  if kept then reply = known[first + count] end
  if reply == nil then
    reply, started = run(kind, at + 1, to)
    local err = type(reply) == 'table' and reply.err
    if started or not err then
      wrote = wrote or kind ~= READ
    elseif not (unit and wrote) and refused(err) then
      -- A refusal is not recorded, and nothing may overtake the step that it stopped.
      if unit then return {1, {reply}} end
      status, replies[#replies + 1] = 1, reply
      break
    end
    fresh = fresh or kept
  end
  if kept then
    count = count + 1
    record[count] = reply
  end
  replies[#replies + 1], at = reply, to + 1
end

if count > 0 then
  -- This comes first because it is allowed when memory is full, and then lets the record pass.
  -- It also gives a replayed write something to replicate, for its WAIT.
  local result = try('PEXPIRE', ledger, ARGV[2])
  if result == 1 and fresh then
    floor = math.max(floor, tonumber(ARGV[1]))
    result = try('ZADD', ledger, -floor, 'floor', first + count - 1, cmsgpack.pack(first, record))
    try('ZREMRANGEBYSCORE', ledger, 0, floor - 1)
  end
  if failed(result) then
    if not wrote then return {4, {result}} end
    -- A ledger that lacks a write would let its retry run again.
    try('DEL', ledger)
  end
end
return {status, replies}
