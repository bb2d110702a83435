-- Turns the marks that printed.py and pdf.py leave into Typst: calls of pdf.typ's functions,
-- link targets and page numbers.

function Div(div)
  local call = div.attributes.call
  if not call then return div.content end
  return { pandoc.RawBlock("typst", "#" .. call .. "[") } .. div.content .. { pandoc.RawBlock("typst", "]") }
end

function Span(span)
  local anchor = span.attributes.anchor
  if not anchor then return span.content end
  return pandoc.RawInline("typst", "#metadata(none)<" .. anchor .. ">")
end

function Link(link)
  if not link.attributes.paged then return link end
  return { link, pandoc.RawInline("typst", "#page-of(<" .. link.target:sub(2) .. ">);") }
end

-- Text stays text. At the start of a block, Typst would take these for a heading or a list.
function Str(word)
  if word.text:match("^=+$") or word.text:match("^[-+/]$") or word.text:match("^%d+%.$") then
    return { pandoc.RawInline("typst", "#[];"), word }
  end
  -- Pandoc would write a plain ', which after a digit Typst would set as a prime.
  local before, after = word.text:match("^(.*%d)’(.*)$")
  if before then
    return { pandoc.Str(before), pandoc.RawInline("typst", "’"), pandoc.Str(after) }
  end
end

-- One line break in a cell makes Pandoc give all columns the same width. Let Typst choose.
function Table(tbl)
  tbl.colspecs = tbl.colspecs:map(function(column) return { column[1] } end)
  return tbl
end

local ONE_LINE = 140 -- characters at most, with room for some TeX

-- Whether a paragraph must stay with what follows: a table, which has no other caption, or
-- anything, if a heading and one line would be left at the foot of the page.
local function leads_in(before, paragraph, after)
  local is_table = after.t == "Table" or after.t == "RawBlock" and after.text == "#whole()["
  local is_short = #pandoc.utils.stringify(paragraph) <= ONE_LINE
  return is_table or is_short and before and before.t == "Header"
end

function Blocks(blocks)
  for i = #blocks - 1, 1, -1 do
    if blocks[i].t == "Para" and leads_in(blocks[i - 1], blocks[i], blocks[i + 1]) then
      blocks:insert(i + 1, pandoc.RawBlock("typst", "]"))
      blocks:insert(i, pandoc.RawBlock("typst", "#lead-in["))
    end
  end
  return blocks
end
