package study

import (
	"encoding/json"
	"errors"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/engine/invalid"
	"github.com/pfail/pfail/internal/userio/resultjson"
)

// notReadBack stops encoding/json from filling in the few fields whose names happen to
// match, which would leave a pf of 0 with the status ok.
func notReadBack(name string) error {
	return invalid.Input(name, errors.New("cannot be read back, as its JSON is only a summary; "+
		"decode that into a struct of your own, or save a Result's Imprecise and Fits, which can be"))
}

// readFields refuses the command's JSON, whose key "pf" would leave a Probability of 0.
func readFields[T Target | Performance](text []byte, into *T, name string) error {
	var command struct{ PF json.RawMessage }
	if json.Unmarshal(text, &command) == nil && command.PF != nil {
		return notReadBack(name)
	}
	return resultjson.Unmarshal(text, into)
}

// UnmarshalJSON returns an error, as the JSON is only a summary.
func (*Result) UnmarshalJSON([]byte) error { return notReadBack("Result") }

// UnmarshalJSON returns an error, as the JSON is only a summary.
func (*FitResult) UnmarshalJSON([]byte) error { return notReadBack("FitResult") }

// UnmarshalJSON returns an error, as the JSON is only a summary.
func (*Trial) UnmarshalJSON([]byte) error { return notReadBack("Trial") }

// UnmarshalJSON returns an error, as the JSON is only a summary.
func (*Comparison) UnmarshalJSON([]byte) error { return notReadBack("Comparison") }

// MarshalJSON writes the exported fields, those that are NaN too.
func (r Repeats) MarshalJSON() ([]byte, error) {
	var saved savedRepeats
	for _, e := range r.Estimates {
		saved.Estimates = append(saved.Estimates, savedEstimate(e))
	}
	return json.Marshal(saved)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *Repeats) UnmarshalJSON(text []byte) error {
	var saved savedRepeats
	if err := resultjson.Unmarshal(text, &saved); err != nil {
		return err
	}
	*r = Repeats{}
	for _, e := range saved.Estimates {
		r.Estimates = append(r.Estimates, pfail.Estimate(e))
	}
	return nil
}

type savedRepeats struct{ Estimates []savedEstimate }

// savedEstimate has the methods that an Estimate lacks, as they would pass to every
// result that embeds one.
type savedEstimate pfail.Estimate

func (e savedEstimate) MarshalJSON() ([]byte, error) { return resultjson.Marshal(e) }

func (e *savedEstimate) UnmarshalJSON(text []byte) error { return resultjson.Unmarshal(text, e) }

// MarshalJSON writes the exported fields, those that are NaN too.
func (t Target) MarshalJSON() ([]byte, error) { return resultjson.Marshal(t) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (t *Target) UnmarshalJSON(text []byte) error { return readFields(text, t, "Target") }

// MarshalJSON writes the exported fields, those that are NaN too.
func (p Performance) MarshalJSON() ([]byte, error) { return resultjson.Marshal(p) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (p *Performance) UnmarshalJSON(text []byte) error { return readFields(text, p, "Performance") }

// MarshalJSON returns an error, as a study may hold Go functions.
func (Study) MarshalJSON() ([]byte, error) {
	return nil, invalid.Input("Study", errors.New("has no JSON, as it may hold Go functions; keep its file or its Definition"))
}
