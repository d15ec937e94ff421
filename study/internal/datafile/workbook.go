package datafile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/userio/spelling"
)

const (
	largestUnpacked = 256 << 20
	largestIndex    = 16 << 20 // of the parts that are decoded whole
)

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

func (s sheet) hidden() bool { return s.State != "" && s.State != "visible" }

type workbook struct {
	path     string
	archive  *zip.Reader
	budget   uint64 // bytes that may yet be unpacked
	sheets   []sheet
	strings  []string
	isDate   []bool // by style
	stale    bool   // it asks to be calculated when opened
	hasChain bool   // of calculation, which only a program that calculates writes
}

func readWorkbook(name string, content []byte, options Options) (*table, error) {
	if options.Encoding != "" {
		return nil, refuse(name, "is a workbook, which states its own encoding; leave out the encoding")
	}
	if bytes.Contains(content[:min(len(content), 200)], []byte("opendocument")) {
		return nil, refuse(name, "is an OpenDocument (.ods) file; save it as .xlsx or CSV")
	}
	w := &workbook{path: name, budget: largestUnpacked}
	var t *table
	err := w.open(content)
	if err == nil {
		t, err = w.choose(options)
	}
	if err != nil && !errors.Is(err, pfail.ErrInvalid) {
		err = refuse(name, fmt.Sprintf("is not a sound .xlsx workbook (%v); open it in a spreadsheet program and save it as .xlsx or CSV", err))
	}
	return t, err
}

// part opens a member. archive/zip fails if that outgrows its declared size.
func (w *workbook) part(name string, largest uint64) (*xml.Decoder, error) {
	plain, _ := url.PathUnescape(name) // a name that is no URL is tried as it stands
	i := slices.IndexFunc(w.archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) || strings.EqualFold(f.Name, plain) })
	if i < 0 {
		return nil, fmt.Errorf("it lacks %s", name)
	}
	size := w.archive.File[i].UncompressedSize64
	if size > min(largest, w.budget) {
		return nil, refuse(w.path, fmt.Sprintf("unpacks to more than %d MB; save just the column to read as CSV", largest>>20))
	}
	w.budget -= size
	reader, err := w.archive.File[i].Open()
	if err != nil {
		return nil, err
	}
	return xml.NewDecoder(reader), nil
}

func decodePart[T workbookPart | linksPart | stylesPart](w *workbook, name string) (content T, err error) {
	decoder, err := w.part(name, largestIndex)
	if err == nil {
		err = decoder.Decode(&content)
	}
	return content, err
}

type workbookPart struct {
	Sheets      []sheet `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad string `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

type linksPart struct {
	Links []link `xml:"Relationship"`
}

type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// links returns the relationships of a part, or of the package for "", with short types and whole paths.
func (w *workbook) links(part string) ([]link, error) {
	folder, name := path.Split(part)
	content, err := decodePart[linksPart](w, folder+"_rels/"+name+".rels")
	for i, l := range content.Links {
		target, absolute := strings.CutPrefix(strings.ReplaceAll(l.Target, `\`, "/"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		content.Links[i].Type, content.Links[i].Target = path.Base(l.Type), target
	}
	return content.Links, err
}

type numberFormat struct {
	ID   int    `xml:"numFmtId,attr"`
	Code string `xml:"formatCode,attr"`
}

type stylesPart struct {
	Formats []numberFormat `xml:"numFmts>numFmt"`
	Styles  []numberFormat `xml:"cellXfs>xf"`
}

func (w *workbook) open(content []byte) (err error) {
	if w.archive, err = zip.NewReader(bytes.NewReader(content), int64(len(content))); err != nil {
		return err
	}
	main := "xl/workbook.xml"
	if root, err := w.links(""); err == nil { // some programs leave them out
		if i := slices.IndexFunc(root, func(l link) bool { return l.Type == "officeDocument" }); i >= 0 {
			main = root[i].Target
		}
	}
	book, err := decodePart[workbookPart](w, main)
	if err != nil {
		return err
	}
	w.stale = among(" 1 true ", book.Calculation.OnLoad)
	links, err := w.links(main)
	parts := map[string]string{}
	for _, link := range links {
		switch target := link.Target; link.Type {
		case "calcChain":
			w.hasChain = true
		case "worksheet":
			parts[link.ID] = target
		case "sharedStrings":
			err = w.readStrings(target)
		case "styles":
			err = w.readStyles(target)
		}
		if err != nil {
			return err
		}
	}
	for _, s := range book.Sheets {
		if s.part = parts[s.ID]; s.part != "" {
			w.sheets = append(w.sheets, s)
		}
	}
	return err
}

func (w *workbook) readStrings(name string) error {
	decoder, err := w.part(name, largestUnpacked)
	if err != nil {
		return err
	}
	return eachElement(decoder, func(e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		if len(w.strings) >= mostRows {
			return tooMany(w.path, mostRows, "texts")
		}
		content, err := readContent(decoder)
		w.strings = append(w.strings, unescape(content.text))
		return err
	})
}

func (w *workbook) readStyles(name string) error {
	styles, err := decodePart[stylesPart](w, name)
	custom := map[int]bool{}
	for _, f := range styles.Formats {
		custom[f.ID] = isDateFormat(f.Code)
	}
	for _, s := range styles.Styles {
		isDate, isCustom := custom[s.ID]
		builtIn := s.ID >= 14 && s.ID <= 22 || s.ID >= 27 && s.ID <= 36 || s.ID >= 45 && s.ID <= 47 || s.ID >= 50 && s.ID <= 58
		w.isDate = append(w.isDate, isDate || !isCustom && builtIn)
	}
	return err
}

// isDateFormat looks for the letters of dates and times outside literal text.
func isDateFormat(code string) bool {
	var until byte
	for i := 0; i < len(code); i++ {
		switch c := code[i]; {
		case until != 0:
			if c == until {
				until = 0
			}
		case c == '"':
			until = '"'
		case c == '[':
			until = ']'
		case c == '\\' || c == '_' || c == '*':
			i++
		case strings.IndexByte("dmyhsDMYHS", c) >= 0:
			return true
		}
	}
	return false
}

// choose reads the named sheet, or else the only visible one that can hold the column.
func (w *workbook) choose(options Options) (*table, error) {
	var names, hidden []string
	var filled []*table
	for _, s := range w.sheets {
		names = append(names, s.Name)
		if options.Sheet != "" && folded(s.Name) == folded(options.Sheet) {
			return w.readSheet(s, options)
		}
	}
	if options.Sheet != "" {
		return nil, refuse(w.path, fmt.Sprintf("has no sheet %q; %s", options.Sheet, spelling.Hint(options.Sheet, names)))
	}
	for _, s := range w.sheets {
		if s.hidden() {
			hidden = append(hidden, s.Name)
			continue
		}
		t, err := w.readSheet(s, options)
		if err != nil {
			return nil, err
		}
		if len(t.rows) > 0 {
			filled = append(filled, t)
		}
	}
	fitting := filled
	if len(filled) > 1 {
		fitting = slices.DeleteFunc(slices.Clone(filled), func(t *table) bool { return !t.mayHoldColumn() })
	}
	if len(fitting) != 1 {
		return nil, refuse(w.path, fmt.Sprintf("has %d visible sheets with cells, and %d with such a column; name the sheet to read: %q", len(filled), len(fitting), names[:min(len(names), 20)]))
	}
	chosen := fitting[0]
	if len(filled) > 1 {
		chosen.notes = append(chosen.notes, fmt.Sprintf("read sheet %q, the only one with such a column", chosen.options.Sheet))
	}
	if hidden != nil {
		chosen.notes = append(chosen.notes, fmt.Sprintf("read sheet %q, and skipped the hidden %q", chosen.options.Sheet, hidden))
	}
	return chosen, nil
}

// mayHoldColumn asks only for a heading, so that a fault in the right sheet cannot pass the choice to another.
func (t *table) mayHoldColumn() bool {
	name, rows := t.options.Column, t.rows[:min(len(t.rows), sampleRows)]
	hasNumber := func(r row) bool { return slices.ContainsFunc(r.cells, meantAsNumber) }
	if _, err := strconv.Atoi(name); err == nil || name == "" {
		return slices.ContainsFunc(rows, hasNumber)
	}
	for i, r := range rows {
		for _, j := range r.matches(name) {
			if slices.ContainsFunc(rows[i+1:], func(below row) bool { return meantAsNumber(below.cell(j)) || isMissing(below.cell(j)) }) {
				return true
			}
		}
	}
	return false
}

func eachElement(decoder *xml.Decoder, visit func(xml.StartElement) error) error {
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok {
			err = visit(start)
		}
		if err != nil {
			return err
		}
	}
}
