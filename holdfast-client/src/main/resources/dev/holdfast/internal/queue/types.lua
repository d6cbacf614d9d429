-- The start of every script that can refuse. A refusal is a reply, and comes before any write.
local call = redis.call

local function wrongType(key, wanted)
  local found = call('TYPE', key).ok
  return found ~= wanted and found ~= 'none' and {'WRONGTYPE', key, found, wanted}
end

-- Checked before all else: in a later format, any other key may rightly have another type.
local function wrongFormat(state)
  local wrong = wrongType(state, 'hash')
  if wrong then return wrong end
  local version = call('HGET', state, 'version')
  return version and version ~= '1' and {'VERSION', state, version}
end
