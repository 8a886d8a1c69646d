/* A stand-in for the shared library of HiGHS 1.MINOR, which solves only the empty
 * model. It behaves as those versions do in three ways:
 *   - before 1.7 there is no Highs_getSizeofHighsInt;
 *   - before 1.12 Highs_destroy leaves the thread's scheduler in place, and a run
 *     is refused if it asks for another number of threads than the scheduler has;
 *   - before 1.14 nothing is logged, even to a callback, without a console or a file. */
#include <stdlib.h>
#include <string.h>

typedef void (*Callback)(int, const char *, const void *, void *, void *);
typedef struct {
  int threads, output, console, file, status;
  Callback callback;
  void *data;
} Highs;

enum { CORES = 8, MODEL_EMPTY = 6 };
static _Thread_local int scheduler;
static int openFiles;

int mock_openFiles(void) { return openFiles; }

int Highs_versionMajor(void) { return 1; }
int Highs_versionMinor(void) { return MINOR; }
int Highs_versionPatch(void) { return 0; }
#if MINOR >= 7
int Highs_getSizeofHighsInt(void) { return 4; }
#endif

void *Highs_create(void) {
  Highs *h = calloc(1, sizeof *h);
  h->output = h->console = 1;
  return h;
}

void Highs_resetGlobalScheduler(int blocking) { scheduler = 0; }

void Highs_destroy(Highs *h) {
  if (MINOR >= 12) scheduler = 0;
  free(h);
}

int Highs_setStringOptionValue(Highs *h, const char *name, const char *value) {
  if (!strcmp(name, "threads")) h->threads = atoi(value);
  if (!strcmp(name, "output_flag")) h->output = !strcmp(value, "true");
  if (!strcmp(name, "log_to_console")) h->console = !strcmp(value, "true");
  if (!strcmp(name, "log_file")) {
    openFiles += (*value != 0) - h->file;
    h->file = *value != 0;
  }
  return 0;
}

int Highs_setCallback(Highs *h, Callback callback, void *data) {
  h->callback = callback;
  h->data = data;
  return 0;
}

int Highs_run(Highs *h) {
  if (!scheduler) scheduler = h->threads ? h->threads : CORES / 2;
  if (h->threads && h->threads != scheduler) return -1;
  if (h->output && (MINOR >= 14 || h->console || h->file)) h->callback(0, "Running the mock\n", 0, 0, h->data);
  h->status = MODEL_EMPTY;
  return 0;
}

int Highs_getModelStatus(Highs *h) { return h->status; }

#define IDLE(name) int Highs_##name(void) { return 0; }
IDLE(startCallback) IDLE(addCols) IDLE(addRows) IDLE(changeColsIntegralityByRange) IDLE(changeColsCostByRange)
IDLE(getSolution) IDLE(getDualRay) IDLE(getPrimalRay) IDLE(getIntInfoValue) IDLE(getDoubleInfoValue) IDLE(getInt64InfoValue)
