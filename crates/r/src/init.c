/* Registers the functions of rust/src/lib.rs with R. */

#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <R_ext/Utils.h>
#include <Rinternals.h>

SEXP savvy_Task_start__ffi(SEXP call, SEXP arguments, SEXP display);
SEXP savvy_Task_poll__ffi(SEXP task);
SEXP savvy_Task_cancel__ffi(SEXP task);

/* R's errors jump, and must not jump over Rust's frames. So savvy returns one instead, with the lowest bit of the
   pointer set: either a message, or the token of a jump that R had begun. */
static SEXP checked(SEXP result) {
    if (((uintptr_t)result & 1) == 0) return result;
    SEXP failure = (SEXP)((uintptr_t)result - 1);
    if (TYPEOF(failure) == CHARSXP) Rf_errorcall(R_NilValue, "%s", CHAR(failure));
    R_ContinueUnwind(failure);
}

static SEXP start_task(SEXP call, SEXP arguments, SEXP display) {
    return checked(savvy_Task_start__ffi(call, arguments, display));
}

static SEXP poll_task(SEXP task) {
    R_CheckUserInterrupt();
    return checked(savvy_Task_poll__ffi(task));
}

static SEXP cancel_task(SEXP task) {
    return checked(savvy_Task_cancel__ffi(task));
}

static const R_CallMethodDef routines[] = {
    {"start", (DL_FUNC)&start_task, 3},
    {"poll", (DL_FUNC)&poll_task, 1},
    {"cancel", (DL_FUNC)&cancel_task, 1},
    {NULL, NULL, 0}};

void R_init_pfgraph(DllInfo *library) {
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
