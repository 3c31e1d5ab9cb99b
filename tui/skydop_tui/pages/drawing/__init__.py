"""Pure drawing for a page of HTML that stands alone: markup, tables and SVG pictures."""
