#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/printable.h"

void tek_error_format(tek_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    tek_make_printable(error->message);
}
