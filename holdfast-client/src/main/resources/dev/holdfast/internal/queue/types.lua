-- The start of every script that can refuse. A refusal is a reply, and comes before any write.
local call = redis.call

local function wrongType(key, wanted)
  local found = call('TYPE', key).ok
  return found ~= wanted and found ~= 'none' and {'WRONGTYPE', key, found, wanted}
end
