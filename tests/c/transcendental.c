/* The functions of math.h whose last bit is each C library's own: a name and a value on each line. */
#include "common.h"

#include <math.h>

#define SHOW(call) printf("%s %a\n", #call, (double)(call))

int main(void) {
    for (int i = 0; i < 6; i++) {
        double x = (double)(next_random() % 1000000) / 1e6, y = x * 20 + i;
        SHOW(sin(y)), SHOW(cos(y * 1e9)), SHOW(tan(y)), SHOW(asin(x)), SHOW(acos(x)), SHOW(atan2(x, -y));
        SHOW(exp(y)), SHOW(expm1(x)), SHOW(log(y)), SHOW(log2(y)), SHOW(log10(y)), SHOW(pow(y, x));
        SHOW(sinh(y)), SHOW(tanh(x)), SHOW(cbrt(y)), SHOW(hypot(x, y)), SHOW(erf(x)), SHOW(tgamma(y));
        SHOW(sinf((float)y)), SHOW(expf((float)y)), SHOW(logf((float)y)), SHOW(powf((float)y, (float)x));
    }
    return 0;
}
