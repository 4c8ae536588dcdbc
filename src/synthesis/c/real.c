static double checked_real(double x, bool *overflow)
{
    if (x >= -DBL_MAX && x <= DBL_MAX)
        return x;
    *overflow = true;
    return 0.0;
}

static double checked_quotient(double a, double b, bool *overflow)
{
    return checked_real(b, overflow) == 0.0 ? 0.0 : a / b;
}

static int64_t checked_floor(double x, bool *overflow)
{
    if (x >= -0x1p63 && x < 0x1p63)
        return (int64_t)x - ((double)(int64_t)x > x);
    *overflow = true;
    return 0;
}
