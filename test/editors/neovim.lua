-- Uses the open file as a person would, and prints what happened as JSON.
local seen = {}

local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 10), "Neovim waited in vain for " .. what)
end

local function move_to(text)
  assert(vim.fn.search("\\V" .. text, "w") > 0, "The file lacks " .. text)
end

local function go_to_definition()
  local before = vim.fn.getcurpos()
  vim.lsp.buf.definition()
  wait_for("a definition", function() return not vim.deep_equal(vim.fn.getcurpos(), before) end)
  return { file = vim.fn.expand("%:t"), rest = vim.fn.getline("."):sub(vim.fn.col(".")) }
end

local function use()
  local buffer = vim.api.nvim_get_current_buf()
  wait_for("a diagnostic", function() return #vim.diagnostic.get(buffer) > 0 end)
  seen.diagnostics = vim.tbl_map(function(found)
    local text = vim.api.nvim_buf_get_text(buffer, found.lnum, found.col, found.end_lnum, found.end_col, {})
    return { text = text[1], message = found.message }
  end, vim.diagnostic.get(buffer))

  -- Replaces the misspelt word by its first letters, and completes them with CTRL-X CTRL-O.
  move_to("titel")
  _G.wait_for_completion = function()
    wait_for("a completion", function() return vim.fn.getline("."):find("title") ~= nil end)
  end
  vim.api.nvim_feedkeys(vim.keycode("cwtit<C-x><C-o><Cmd>lua wait_for_completion()<CR><Esc>"), "tx", false)
  wait_for("the diagnostic to go", function() return #vim.diagnostic.get(buffer) == 0 end)

  move_to("key}")
  seen.alias = go_to_definition()

  move_to("key}")
  local tick = vim.b.changedtick
  vim.lsp.buf.rename("postId")
  wait_for("the rename", function() return vim.b.changedtick ~= tick end)
  vim.cmd("silent write")

  move_to("title")
  seen.field = go_to_definition()
end

local ok, problem = pcall(use)
seen.problem = not ok and problem or nil
io.stdout:write(vim.json.encode(seen))
vim.cmd("qall!")
