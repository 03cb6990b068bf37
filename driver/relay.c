#include "driver/relay.h"
#include <poll.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 1000 };

/* The terminal's one line, which must fit 80 columns with the time left. */
static void ShowLive(const Run *run, const char *program)
{
  const Forecast *f = &run->forecast;
  const double now = ProgressClock();
  char doing[128];
  if (f->nsteps)
    snprintf(doing, sizeof doing, "%s, %s %d, %.1f of %.0f orders", program + strlen("bladerow-"),
             f->step.newton ? "step" : "iteration", f->step.number, f->step.orders, f->target);
  else snprintf(doing, sizeof doing, "%s, %.0f s so far", program + strlen("bladerow-"), now - f->start);
  ProgressUpdate("%s%s%s%s", run->label, run->label[0] ? ": " : "", doing, ForecastWords(f, now).text);
}

/* In a long series a pipe gets only the driver's line for each item. */
static void Show(Run *run, const char *line, bool own)
{
  SolverStep step;
  if (ProgressParseStep(line, &step)) {
    ForecastStep(&run->forecast, &step, ProgressClock());
    if (!ProgressIsLive() && !run->label[0])
      ProgressUpdate("%s%s", line, ForecastWords(&run->forecast, ProgressClock()).text);
  } else if (own && (!run->label[0] || !strncasecmp(line, "warning", strlen("warning")))) {
    ProgressNote("%s", line);
  }
}

static void Take(Run *run, const char *program, char *line, FILE *log, char message[MESSAGE_SIZE])
{
  char *mark = strchr(line, PROGRESS_MARK); /* a launcher may have put the rank before it */
  const size_t length = strlen(program);
  if (mark) line = mark + 1;
  if (log) fputs(line, log), fflush(log);
  line[strcspn(line, "\n")] = 0;
  if (!strncmp(line, program, length) && !strncmp(line + length, ": ", 2))
    snprintf(message, MESSAGE_SIZE, "%s", line + length + 2);
  else Show(run, line, mark != NULL);
}

void Relay(Run *run, const char *program, int errors, FILE *log, char message[MESSAGE_SIZE])
{
  FILE *stream = fdopen(errors, "r");
  char line[MESSAGE_SIZE];
  if (!stream) {
    close(errors);
    return;
  }
  setbuf(stream, NULL); /* or poll would not know of the lines in the buffer */
  for (;;) {
    if (ProgressIsLive()) ShowLive(run, program);
    if (!poll(&(struct pollfd){.fd = errors, .events = POLLIN}, 1, TICK_MILLISECONDS)) continue;
    if (!fgets(line, sizeof line, stream)) break;
    Take(run, program, line, log, message);
  }
  fclose(stream);
}
