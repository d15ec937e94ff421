package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pfail/pfail/inference"
	"github.com/pfail/pfail/study"
)

// knowledgeFlags tell what is known of a variable besides its data.
type knowledgeFlags struct {
	families                 []string
	shift, min, max, sd, cov float64
	screened                 bool
	prior                    string
}

func (k *knowledgeFlags) declare(flags *pflag.FlagSet) {
	flags.StringSliceVar(&k.families, "families", nil, "`NAMES` of the families to fit, such as normal,lognormal; or default, or paper")
	flags.Float64Var(&k.shift, "shift", 0, "fit the families to value - shift")
	flags.Float64Var(&k.min, "min", 0, "physical lower bound")
	flags.Float64Var(&k.max, "max", 0, "physical upper bound")
	flags.BoolVar(&k.screened, "screened", false, "values beyond --min or --max could not have been recorded")
	flags.Float64Var(&k.sd, "sd", 0, "standard deviation known beforehand")
	flags.Float64Var(&k.cov, "cov", 0, "coefficient of variation known beforehand, such as 0.1")
	flags.StringVar(&k.prior, "prior", "", "normal-gamma prior, such as meanlog=3.6,sdlog=0.12,n=3,dof=10; mean and sd for a normal")
}

func (k *knowledgeFlags) apply(flags *pflag.FlagSet, data *study.Data) (err error) {
	data.Shift, data.Screened, data.SD, data.CoV = k.shift, k.screened, k.sd, k.cov
	if flags.Changed("min") {
		data.Min = &k.min
	}
	if flags.Changed("max") {
		data.Max = &k.max
	}
	switch {
	case flags.Changed("sd") && k.sd == 0:
		return badInput("--sd", "must be above 0")
	case flags.Changed("cov") && k.cov == 0:
		return badInput("--cov", "must be above 0")
	case flags.Changed("prior"):
		if data.NormalGamma, err = parsePrior(k.prior); err != nil {
			return err
		}
	}
	data.Families, err = familiesNamed(k.families)
	return err
}

func familiesNamed(names []string) (families []inference.Family, _ error) {
	switch strings.Join(names, ",") {
	case "default":
		return nil, nil
	case "paper":
		return inference.PaperFamilies(), nil
	}
	for _, name := range names {
		family, found := inference.FamilyByName(strings.TrimSpace(name))
		if !found {
			return nil, badInput("--families", fmt.Sprintf("%q is not a family that can be fitted; use names such as normal, lognormal, weibull or gumbel_max", name))
		}
		families = append(families, family)
	}
	return families, nil
}

func parsePrior(text string) (*inference.NormalGamma, error) {
	prior, suffix := &inference.NormalGamma{Log: strings.Contains(text, "meanlog")}, ""
	if prior.Log {
		suffix = "log"
	}
	unread := map[string]*float64{"mean" + suffix: &prior.Mean, "sd" + suffix: &prior.SD, "n": &prior.N, "dof": &prior.DoF}
	malformed := badInput("--prior", fmt.Sprintf("must be like meanlog=3.6,sdlog=0.12,n=3,dof=10, or with mean and sd for a normal, not %q", text))
	for part := range strings.SplitSeq(strings.Trim(strings.ReplaceAll(text, " ", ""), "{}"), ",") {
		key, value, _ := strings.Cut(part, "=")
		x, err := strconv.ParseFloat(value, 64)
		if err != nil || unread[key] == nil {
			return nil, malformed
		}
		*unread[key] = x
		delete(unread, key)
	}
	if len(unread) > 0 {
		return nil, malformed
	}
	return prior, nil
}
