package datafile

// Parse is Read for content in memory.
var Parse = parse
