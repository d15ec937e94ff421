# One task of a job array. The lines above set job, key, patience and limit, and
# define sizes. A task that is told to end publishes nothing, since its solver may
# well exit with 0 and half its results.
trap 'exit 143' TERM HUP INT

until [ -f "$job/$key/command.sh" ]; do
  [ "$patience" -gt 0 ] || exit 1
  patience=$((patience - 1))
  sleep 1
  ls "$job" "$job/$key" >/dev/null 2>&1 # renews a cached view of the folders
done
cd "$job/$key" || exit 1

# A requeued task starts here again, and must not see what it wrote before.
rm -rf status overdue run && cp -Rp input run && . ./command.sh && cd run || exit 1

size() {
  if [ -f "$1" ]; then wc -c <"$1"; else echo -1; fi
}

publish() {
  { echo "$1" && sizes; } >../status.new && mv ../status.new ../status
  exit
}

case $1 in
  */*) [ -f "$1" ] && [ -x "$1" ] ;;
  *) command -v -- "$1" >/dev/null ;;
esac || publish missing

: >stdout.txt && : >stderr.txt || exit 1
(exec "$@") </dev/null >stdout.txt 2>stderr.txt &
solver=$!
if [ -n "$limit" ]; then
  # Slurm ends what the solver started once this script has ended.
  (sleep "$limit" && : >../overdue && kill -KILL "$solver") >/dev/null 2>&1 &
  watchdog=$!
fi
wait "$solver"
code=$?
[ -z "$limit" ] || kill -KILL "$watchdog" 2>/dev/null
[ ! -e ../overdue ] || code=overdue
publish "$code"
