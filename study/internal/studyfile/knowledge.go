package studyfile

import (
	"errors"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/inference"
)

// KnowledgeKey returns the key for a field of inference.Settings that holds prior knowledge, or "".
func KnowledgeKey(field string) string {
	field, _, _ = strings.Cut(field, ".")
	return map[string]string{"Screened": "screened", "SD": "sd", "CoV": "cov", "NormalGamma": "prior"}[field]
}

// readKnowledge reads what is known of a variable besides its data.
func (d *Data) readKnowledge(table section) (err error) {
	s := &d.Settings
	if err := table.read(bind("screened", &s.Screened, (*item).asBool), bind("sd", &s.SD, (*item).asPositive), bind("cov", &s.CoV, (*item).asPositive)); err != nil {
		return err
	}
	if table.has("prior") {
		if s.NormalGamma, err = readPrior(table); err != nil {
			return err
		}
	}
	if !s.Screened && s.SD == 0 && s.CoV == 0 && s.NormalGamma == nil {
		return nil
	}
	if input, ok := errors.AsType[*pfail.InputError](d.checkBuilt()); ok && KnowledgeKey(input.Name) != "" {
		cause := input.Err
		if _, part, found := strings.Cut(input.Name, "."); found {
			cause = errors.New(strings.ToLower(part) + " " + cause.Error())
		}
		return table.blame(KnowledgeKey(input.Name), cause)
	}
	return nil
}

func readPrior(variable section) (*inference.NormalGamma, error) {
	const example = "{meanlog = 3.6, sdlog = 0.12, n = 3, dof = 10}, or with mean and sd for a normal"
	table := section{item: variable.get("prior"), file: variable.file, label: variable.label + ": prior"}
	if table.kind != unstable.Table {
		return nil, variable.blame("prior", table.mustBe("a table such as "+example))
	}
	prior, keys := &inference.NormalGamma{Log: table.has("meanlog")}, []string{"mean", "sd", "n", "dof"}
	if prior.Log {
		keys[0], keys[1] = "meanlog", "sdlog"
	}
	for _, key := range keys {
		if !table.has(key) {
			return nil, variable.blame("prior", errors.New("lacks "+key+"; write it like "+example))
		}
	}
	if err := table.allowOnly(keys); err != nil {
		return nil, err
	}
	return prior, table.read(bind(keys[0], &prior.Mean, (*item).asNumber), bind(keys[1], &prior.SD, (*item).asPositive),
		bind("n", &prior.N, (*item).asNumber), bind("dof", &prior.DoF, (*item).asPositive))
}
