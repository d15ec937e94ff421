package datafile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

func parseCSV(path string, content []byte) (*table, error) {
	t := &table{path: path}
	if bytes.IndexByte(content, 0) >= 0 {
		return nil, t.errorAt(1, "this is not plain text; save it as CSV in UTF-8")
	}
	content = bytes.TrimPrefix(content, []byte("\ufeff"))
	if !bytes.Contains(content, []byte("\n")) {
		content = bytes.ReplaceAll(content, []byte("\r"), []byte("\n"))
	}
	reader := csv.NewReader(bytes.NewReader(content))
	reader.FieldsPerRecord, reader.TrimLeadingSpace = -1, true
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return t, nil
		}
		if err != nil {
			line := 1
			if parseError, ok := errors.AsType[*csv.ParseError](err); ok {
				line = parseError.StartLine
			}
			return nil, t.errorAt(line, `a quotation mark is out of place; quote the whole cell, and write " inside it as ""`)
		}
		line, _ := reader.FieldPos(0)
		t.add(line, cells)
	}
}

// add keeps a row unless it is blank.
func (t *table) add(line int, cells []string) {
	blank := true
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
		blank = blank && cells[i] == ""
	}
	switch {
	case blank:
	case t.header.cells == nil:
		t.header = row{line: line, cells: cells}
	default:
		t.rows = append(t.rows, row{line: line, cells: cells})
	}
}
