package studyfile

import "github.com/pfail/pfail/internal/numeric/family"

var momentKeys = []string{"mean", "sd", "cov"}

// knownFamily is a family as a study file gives it.
type knownFamily struct {
	family.Family
	required []string // the keys of the parameters that have no default
}

func (it *item) asFamily() (*knownFamily, error) {
	name, err := oneOf(family.Names()...)(it)
	if err != nil {
		return nil, err
	}
	f := &knownFamily{}
	f.Family, _ = family.ByName(name)
	for _, param := range f.Params {
		if !param.Optional {
			f.required = append(f.required, param.Name)
		}
	}
	return f, nil
}

func parameterKeys() (keys []string) {
	for _, f := range family.All() {
		keys = append(keys, f.ParamNames()...)
	}
	return keys
}
