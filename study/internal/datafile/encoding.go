package datafile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns a text file's content in UTF-8, with \n at the ends of lines.
// With no encoding named and none evident, it assumes Windows-1252, in which
// digits read as in any other code page, and reports that it has guessed.
func Decode(path string, content []byte, name string) (text string, guessed bool, err error) {
	code := evidentEncoding(content)
	if name != "" {
		named := namedEncoding(name)
		switch {
		case named == nil:
			return "", false, refuse("encoding", fmt.Sprintf("%q is not known; give utf-8, utf-16 or a code page such as windows-1250", name))
		case code == nil:
			code = named
		case code != named && plainName(name) != "utf16":
			return "", false, refuse(path, fmt.Sprintf("is marked as Unicode of another kind than %q; leave out the encoding", name))
		}
	}
	switch valid := utf8.Valid(content); {
	case code == nil && !valid:
		code, guessed = charmap.Windows1252, true
	case code == unicode.UTF8 && !valid && name != "":
		return "", false, refuse(path, "is not valid UTF-8; leave out the encoding, or give the code page")
	}
	if code != nil {
		content, err = code.NewDecoder().Bytes(content)
	}
	if err != nil || bytes.ContainsAny(content, rawNumber+unusable) {
		return "", false, refuse(path, "is not plain text; save it as text in UTF-8")
	}
	text = strings.TrimSuffix(strings.TrimLeft(string(content), "\ufeff"), "\x1a") // DOS ends files with Ctrl-Z
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return text, guessed, nil
}

func evidentEncoding(content []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) }
	zeros := func(at int) bool {
		return len(content) >= 4 && content[at] == 0 && content[at+2] == 0 && content[1-at] != 0
	}
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), zeros(1):
		return namedEncoding("utf-16le")
	case starts("\xfe\xff"), zeros(0):
		return namedEncoding("utf-16be")
	}
	return nil
}

func namedEncoding(name string) encoding.Encoding {
	name = plainName(name)
	switch name {
	case "utf8":
		return unicode.UTF8
	case "utf16", "utf16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "utf16be":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case "latin1":
		return charmap.ISO8859_1
	}
	for _, code := range charmap.All {
		if plainName(fmt.Sprint(code)) == name {
			return code
		}
	}
	return nil
}

// plainName makes "Windows-1252" and "cp1252" alike.
func plainName(name string) string {
	return strings.NewReplacer("-", "", "_", "", " ", "", "windows", "", "code page", "", "ibm", "", "cp", "").Replace(strings.ToLower(name))
}
