"""Files and arrays to instances and solutions, and back. Start with `reader.py`.

Reading is one pass: `containers` (bytes to rows), `sections` (title, header, body and footer),
`layouts` (the body to distances as given) and `distances` (to an instance). A table of `items`
leaves it after its sections, and a `declared` format needs no guess about them.
"""
