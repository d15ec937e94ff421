// Package study takes a reliability analysis from its description to a verdict and a
// report. It is the place to start, and all that the pfail command does is done here.
//
// A [Study] comes from a file by [Load], or from Go values by [New]. Its variables have
// known distributions, or are known from test results; its limit state is a formula, a
// Go model or an external solver. [Run] analyzes it, by default with the method that
// gives the least error for each model call:
//
//	s, err := study.Load("plate.toml")
//	result, err := study.Run(ctx, s, study.Settings{TargetBeta: 3.8})
//	err = result.WriteText(os.Stdout)
//
// Check the result's Status and read its Warnings before using its numbers. [Repeat]
// runs several seeds, [Compare] several methods, and [DryRun] a single point. [ReadData]
// and [Fit] look at a data file by itself.
//
// A [Result], [FitResult], [Trial] or [Comparison] marshals to the JSON of the command,
// which is a summary and cannot be read back. To save a run, marshal the result's
// Imprecise and Fits. [Repeats], [Target] and [Performance] marshal their fields as package
// pfail describes under "Results as JSON", and read them back.
//
// The pages docs/study-file.md and docs/command.md describe the file and the JSON.
package study
