// Package subset estimates a small failure probability by subset simulation (Au
// and Beck, 2001).
//
// The failure event is reached through nested events g <= b₁, g <= b₂, ...,
// each about P0 times as likely as the last. The first level is crude Monte
// Carlo. Each later one runs Markov chains from the samples that passed the
// last threshold. The cost grows with log pf, and not with the number of
// variables.
//
// The interval comes from the samples' genealogy: the fewer first-level samples
// the failures descend from, the wider it is. That counts the correlation
// between chains and between levels, which Au and Beck's formula leaves out.
//
// Subset simulation follows the slope of g. Where that leads away from the most
// likely failure region, both estimate and interval can be far too low, with no
// sign of it in the run.
package subset
