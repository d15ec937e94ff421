package solver

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/userio/spelling"
)

const defaultFormat = "%.12E"

// template is text with gaps: literals[0], input gaps[0], literals[1], and so on.
type template struct {
	literals []string
	gaps     []int
}

// vocabulary is what can stand between double braces.
type vocabulary struct {
	inputs []string
	fixed  map[string]string
	used   map[string]bool
}

func newVocabulary(s *Settings) (*vocabulary, error) {
	v := &vocabulary{fixed: map[string]string{"cores": strconv.Itoa(max(1, s.Cores))}, used: map[string]bool{}}
	for name, value := range s.Constants {
		// Whole numbers may be counts, which programs read as integers.
		if v.fixed[name] = fmt.Sprintf(defaultFormat, value); value == math.Trunc(value) && math.Abs(value) < 1e15 {
			v.fixed[name] = strconv.FormatFloat(value, 'f', 0, 64)
		}
	}
	for _, input := range s.Inputs {
		if _, constant := s.Constants[input.Name]; constant || input.Name == "" || slices.Contains(v.inputs, input.Name) {
			return nil, invalid.Input("Inputs", fmt.Errorf("the name %q is empty or given twice", input.Name))
		}
		v.inputs = append(v.inputs, input.Name)
	}
	return v, nil
}

func (v *vocabulary) parse(text string) (template, error) {
	t, line := template{literals: []string{""}}, 1
	for {
		before, rest, opened := strings.Cut(text, "{{")
		t.literals[len(t.gaps)] += before
		if line += strings.Count(before, "\n"); !opened {
			return t, nil
		}
		name, after, closed := strings.Cut(rest, "}}")
		if !closed || strings.Contains(name, "\n") {
			return t, fmt.Errorf("line %d: {{ is not closed; if it is no gap, list this among the files, not the templates", line)
		}
		name, text = strings.TrimSpace(name), after
		v.used[name] = true
		if i := slices.Index(v.inputs, name); i >= 0 {
			t.gaps, t.literals = append(t.gaps, i), append(t.literals, "")
		} else if value, ok := v.fixed[name]; ok {
			t.literals[len(t.gaps)] += value
		} else {
			return t, fmt.Errorf("line %d: {{%.40s}} is no variable or constant; %s", line, name, spelling.Hint(name, v.inputs))
		}
	}
}

func (t template) fill(values []string) string {
	var text strings.Builder
	for i, gap := range t.gaps {
		text.WriteString(t.literals[i])
		text.WriteString(values[gap])
	}
	text.WriteString(t.literals[len(t.gaps)])
	return text.String()
}

// numberFormat is a checked printf format.
type numberFormat struct {
	verb  string
	width int // 0 for any
}

func parseFormat(input Input) (numberFormat, error) {
	verb := cmp.Or(input.Format, defaultFormat)
	if verb == defaultFormat {
		return numberFormat{verb: verb}, nil
	}
	parts := regexp.MustCompile(`^%[-+ 0#]*(\d{0,2})(?:\.\d{1,2})?[eEfgG]$`).FindStringSubmatch(verb)
	if parts == nil {
		return numberFormat{}, invalid.Input("Format", fmt.Errorf(`%q, for %s, is not a format such as "%%.6E" or "%%10.3f"`, verb, input.Name))
	}
	width, _ := strconv.Atoi(parts[1])
	return numberFormat{verb: verb, width: width}, nil
}

func (f numberFormat) write(name string, value float64) (string, error) {
	text := fmt.Sprintf(f.verb, value)
	if math.IsNaN(value) || math.IsInf(value, 0) || f.width > 0 && len(text) > f.width {
		return "", invalid.Input("Format", fmt.Errorf("%s = %s does not fit %q; widen the field or drop digits", name, text, f.verb))
	}
	return text, nil
}
