// Text to tokens. The text always ends in a NUL, so that no loop needs a second test for its end.
#include "flatzinc/reader.h"

#include <stdio.h>
#include <stdlib.h>

// Bytes beyond ASCII are letters: MiniZinc lets Unicode names through.
static const bool name_character[256] = {
    ['0' ... '9'] = true, ['A' ... 'Z'] = true,   ['a' ... 'z'] = true,
    ['_'] = true,         [0x80 ... 0xFF] = true,
};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool ends_line(const char *p) {
    return p[0] == '\n' || (p[0] == '\r' && p[1] != '\n');
}

static const char *end_of_name(const char *p) {
    while (name_character[(unsigned char)*p])
        p++;
    return p;
}

static const char *end_of_line(const char *p, const char *end) {
    while (p < end && *p != '\n' && *p != '\r')
        p++;
    return p;
}

// The closing quote of the string or quoted name at `p`, or else where its line ends.
static const char *closing_quote(const char *p, const char *end) {
    char quote = *p++;
    for (; p < end && *p != quote && *p != '\n' && *p != '\r'; p++)
        if (p[0] == '\\' && quote == '"' && (p[1] == '"' || p[1] == '\\'))
            p++;
    return p;
}

// The last character of the block comment at `p`, or else `end`.
static const char *closing_slash(const char *p, const char *end) {
    for (p += 2; p < end; p++)
        if (p[0] == '*' && p[1] == '/')
            return p + 1;
    return end;
}

// The length of the pending text up to its last complete item.
size_t fzn_complete_items(FznReader *reader) {
    const char *text = reader->pending.items, *end = text + reader->pending.count;
    const char *p = text + reader->split, *complete = text;
    while ((p += strcspn(p, ";%\"'/")) < end) {
        const char *last = p;
        if (*p == ';' || !*p) // a NUL is an error, and waiting for more would not mend it
            complete = p + 1;
        else if (*p == '%')
            last = end_of_line(p, end);
        else if (*p != '/')
            last = closing_quote(p, end);
        else if (p[1] == '*' || p + 1 == end)
            last = p + 1 == end ? end : closing_slash(p, end);
        if (last == end)
            break;
        p = last + 1;
    }
    reader->split = (size_t)(p - text);
    return (size_t)(complete - text);
}

void fzn_expected(FznReader *reader, const char *what) {
    Token token = reader->token;
    if (token.type == END)
        fzn_fail(reader, token.line, "syntax error: expected %s, but the file ends", what);
    fzn_fail(reader, token.line, "syntax error: expected %s, found '%.*s'", what, QUOTED(token));
}

static _Noreturn void unexpected_character(FznReader *reader, char c) {
    if (c > ' ' && c < 0x7F)
        fzn_fail(reader, reader->line, "syntax error: unexpected character '%c'", c);
    fzn_fail(reader, reader->line, "syntax error: unexpected byte 0x%02X", (unsigned char)c);
}

static const char *skip_block_comment(FznReader *reader, const char *p) {
    const char *last = closing_slash(p, reader->end);
    if (last == reader->end)
        fzn_fail(reader, reader->line, "syntax error: the comment is not closed");
    for (; p < last; p++)
        reader->line += ends_line(p);
    return last + 1;
}

static const char *skip_blanks(FznReader *reader, const char *p) {
    for (;;) {
        if (*p > '/')
            return p;
        if (*p == ' ')
            p++;
        else if (*p >= '\t' && *p <= '\r')
            reader->line += ends_line(p++);
        else if (*p == '%')
            p = end_of_line(p, reader->end);
        else if (p[0] == '/' && p[1] == '*')
            p = skip_block_comment(reader, p);
        else
            return p;
    }
}

static unsigned digit_value(char c) {
    if (is_digit(c))
        return (unsigned)(c - '0');
    char lower = (char)(c | 0x20);
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : 16;
}

// Past the fraction and the exponent that may follow a number's leading digits.
static const char *end_of_float(const char *p) {
    if (p[0] == '.' && is_digit(p[1]))
        for (p++; is_digit(*p);)
            p++;
    if (*p != 'e' && *p != 'E')
        return p;
    const char *digits = p + 1 + (p[1] == '-' || p[1] == '+');
    while (is_digit(*digits))
        p = ++digits;
    return p;
}

static const char *scan_number(FznReader *reader, const char *p) {
    Token *token = &reader->token;
    bool negative = *p == '-';
    p += negative;
    unsigned base = *p != '0' ? 10 : p[1] == 'x' ? 16 : p[1] == 'o' ? 8 : 10;
    const char *digits = base == 10 ? p : p + 2;
    uint64_t magnitude = 0;
    bool too_large = false;
    for (p = digits; digit_value(*p) < base; p++) {
        too_large |= __builtin_mul_overflow(magnitude, base, &magnitude);
        too_large |= __builtin_add_overflow(magnitude, digit_value(*p), &magnitude);
    }
    const char *end = base == 10 ? end_of_float(p) : p;
    token->type = end == p ? INTEGER : FLOAT;
    token->length = (size_t)(end_of_name(end) - token->text);
    if (p == digits || name_character[(unsigned char)*end])
        fzn_fail(reader, token->line, "syntax error: '%.*s' is not a number", QUOTED(*token));
    if (end == p && (too_large || magnitude > (uint64_t)INT64_MAX + negative))
        fzn_fail(reader, token->line, "the integer %.*s does not fit in 64 bits", QUOTED(*token));
    token->integer = (int64_t)(negative ? -magnitude : magnitude);
    return end;
}

static const char *scan_token(FznReader *reader, const char *p) {
    Token *token = &reader->token;
    switch ((unsigned char)*p) {
    case 'A' ... 'Z':
    case 'a' ... 'z':
    case '_':
    case 0x80 ... 0xFF:
        token->type = NAME;
        return end_of_name(p + 1);
    case '-':
        if (!strncmp(p + 1, "infinity", 8)) {
            token->type = NAME;
            return end_of_name(p + 1);
        }
        return scan_number(reader, p);
    case '0' ... '9':
        return scan_number(reader, p);
    case '"':
    case '\'': {
        const char *last = closing_quote(p, reader->end);
        if (*last != *p)
            fzn_fail(reader, token->line, "syntax error: the closing %c is missing", *p);
        token->type = *p == '"' ? STRING : NAME;
        return last + 1;
    }
    case ':':
        token->type = p[1] == ':' ? COLON_COLON : ':';
        return p + 1 + (p[1] == ':');
    case '.':
        if (p[1] != '.')
            unexpected_character(reader, *p);
        token->type = DOT_DOT;
        return p + 2;
    case ',':
    case ';':
    case '=':
    case '(':
    case ')':
    case '[':
    case ']':
    case '{':
    case '}':
        token->type = (unsigned char)*p;
        return p + 1;
    default:
        unexpected_character(reader, *p);
    }
}

void fzn_advance(FznReader *reader) {
    Token *token = &reader->token;
    const char *p = token->text = reader->cursor = skip_blanks(reader, reader->cursor);
    if (p == reader->end) {
        token->type = END; // on the line of the last token, which is where the text broke off
        return;
    }
    token->line = reader->line;
    reader->cursor = scan_token(reader, p);
    token->length = (size_t)(reader->cursor - p);
}

// strtod reads the locale's decimal mark, so the point is moved into the exponent first.
double fzn_float_of(Token token) {
    enum { MAX_DIGITS = 760, MAX_EXPONENT = 1000000000 };
    char plain[MAX_DIGITS + 32];
    const char *p = token.text, *end = p + token.length;
    size_t length = 0;
    long long exponent = 0;
    for (bool in_fraction = false; p < end && *p != 'e' && *p != 'E'; p++) {
        if (*p == '.') {
            in_fraction = true;
        } else if (length < MAX_DIGITS) {
            plain[length++] = *p;
            exponent -= in_fraction;
        } else {
            exponent += !in_fraction;
        }
    }
    long long written = p < end ? strtoll(p + 1, NULL, 10) : 0;
    exponent += written > MAX_EXPONENT    ? MAX_EXPONENT
                : written < -MAX_EXPONENT ? -MAX_EXPONENT
                                          : written;
    snprintf(plain + length, sizeof plain - length, "e%lld", exponent);
    return strtod(plain, NULL);
}
