package studyfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2/unstable"
)

// item is a TOML value that remembers its place, which go-toml's decoder forgets.
type item struct {
	key      string
	offset   int           // of the key, or of a table's header
	kind     unstable.Kind // Table for every form of table
	text     string        // of a scalar
	raw      unstable.Range
	children []*item // a table's keys or an array's elements
	defined  bool    // a table that may not be opened again
}

func (it *item) get(key string) *item {
	for _, child := range it.children {
		if child.key == key {
			return child
		}
	}
	return nil
}

func (it *item) add(key string, offset int, kind unstable.Kind) *item {
	child := &item{key: key, offset: offset, kind: kind}
	it.children = append(it.children, child)
	return child
}

// parse reads the file's source into its root table.
func (f *file) parse() (*item, error) {
	var parser unstable.Parser
	parser.Reset([]byte(f.source))
	root := &item{kind: unstable.Table, offset: nowhere}
	current := root
	for parser.NextExpression() {
		var err error
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			err = f.assign(current, node)
		} else {
			current, err = f.open(root, node)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := parser.Error(); err != nil {
		return nil, f.syntaxError(&parser, err)
	}
	return root, nil
}

func (f *file) syntaxError(parser *unstable.Parser, err error) error {
	offset := len(f.source)
	if located, ok := errors.AsType[*unstable.ParserError](err); ok && len(located.Highlight) > 0 {
		offset = int(parser.Range(located.Highlight).Offset)
	}
	line, _, _ := strings.Cut(f.source[strings.LastIndexByte(f.source[:offset], '\n')+1:], "\n")
	mend := `write key = value, with text in quotes and numbers like 0.5`
	switch {
	case strings.ContainsAny(line, "\u00a0\u202f\u2007"):
		mend = "the line holds a no-break space; retype it with plain spaces"
	case strings.ContainsFunc(line, isHidden):
		mend = "the line holds an unusual space or an invisible character; retype it with plain spaces"
	case strings.ContainsAny(line, "“”„‘’"):
		mend = "the line holds curly quotes; retype it with straight quotes"
	case f.guessedEncoding && strings.ContainsFunc(line, func(r rune) bool { return r > '~' }):
		mend = "the study is in a legacy encoding; save it as UTF-8"
	case strings.ContainsAny(line, "−–"):
		mend = "the line holds a typographic dash; retype it with a plain minus"
	case strings.Contains(line, `\`):
		mend = `write paths with / or in single quotes`
	}
	return f.errorAt(offset, "", fmt.Errorf("%.60q is not valid TOML (%w); %s", strings.TrimSpace(line), err, mend))
}

func isHidden(r rune) bool { return r > '~' && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)) }

// descend follows a dotted key to the table that holds its last part.
func (f *file) descend(table *item, node *unstable.Node) (_ *item, key string, offset int, _ error) {
	for parts := node.Key(); parts.Next(); {
		key, offset = string(parts.Node().Data), int(parts.Node().Raw.Offset)
		if parts.IsLast() {
			break
		}
		switch child := table.get(key); {
		case len(table.children) >= mostKeys:
			return nil, "", 0, f.tooManyKeys(offset)
		case child == nil:
			table = table.add(key, offset, unstable.Table)
		case child.kind == unstable.Table:
			table = child
		case child.kind == unstable.ArrayTable:
			table = child.children[len(child.children)-1]
		default:
			return nil, "", 0, f.repeated(child, offset)
		}
	}
	return table, key, offset, nil
}

func (f *file) repeated(first *item, offset int) error {
	mend := "remove one"
	if first.key == "variable" || first.key == "name" {
		mend = "start each variable with [[variable]]"
	}
	return f.errorAt(offset, first.key, fmt.Errorf("is already given on line %d; %s", f.line(first.offset), mend))
}

// open returns the table that a header starts.
func (f *file) open(root *item, header *unstable.Node) (*item, error) {
	parent, key, offset, err := f.descend(root, header)
	if err != nil {
		return nil, err
	}
	if len(parent.children) >= mostKeys {
		return nil, f.tooManyKeys(offset)
	}
	table := parent.get(key)
	if table == nil {
		table = parent.add(key, offset, header.Kind)
	} else if table.kind != header.Kind || table.defined {
		return nil, f.repeated(table, offset)
	}
	if header.Kind == unstable.ArrayTable {
		table = table.add(key, offset, unstable.Table)
	}
	table.defined = true
	return table, nil
}

func (f *file) assign(table *item, pair *unstable.Node) error {
	table, key, offset, err := f.descend(table, pair)
	if err != nil {
		return err
	}
	if first := table.get(key); first != nil {
		return f.repeated(first, offset)
	}
	if len(table.children) >= mostKeys {
		return f.tooManyKeys(offset)
	}
	return f.fill(table.add(key, offset, unstable.Invalid), pair.Value())
}

func (f *file) fill(it *item, node *unstable.Node) (err error) {
	it.kind, it.text, it.raw = node.Kind, string(node.Data), node.Raw
	if node.Kind == unstable.InlineTable {
		it.kind, it.defined = unstable.Table, true
	}
	for children := node.Children(); err == nil && children.Next(); {
		if node.Kind == unstable.InlineTable {
			err = f.assign(it, children.Node())
		} else {
			err = f.fill(it.add(it.key, it.offset, unstable.Invalid), children.Node())
		}
	}
	return err
}
