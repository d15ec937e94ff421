// Package solver makes a pfail.Model of an external program, so that every
// estimator can use a finite-element code.
//
// Each sample runs in a folder of its own, made from templates, with no shell
// between the values and the command. Runs are local processes by default; they
// can also go to long-lived workers or to a Slurm cluster.
//
// # Failed runs
//
// A run that crashes, hangs or gives no number is never dropped or taken as safe.
// The analysis stops with a [*RunError] inside a *pfail.ModelError, which name the
// kept folder and the inputs. Settings.CountFailedRuns takes such runs as failures
// of the structure instead.
//
// # Systems
//
// If Settings.LimitState is a pfail.System, methods take its components one by one,
// as they do without a solver. One run at a point serves them all.
//
// # Resuming
//
// Every finished run goes into a journal. Since an analysis repeats exactly, making
// it again after any kind of stop replays what is known and goes on from there.
// [OpenJournal] does the same for a model written in Go.
package solver
