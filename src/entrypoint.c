/* R registers routines through this symbol. Calling into Rust also makes the linker keep it. */

#include <R_ext/Rdynload.h>

void R_init_sglig_extendr(DllInfo *dll);

void R_init_sglig(DllInfo *dll) {
    R_init_sglig_extendr(dll);
}
