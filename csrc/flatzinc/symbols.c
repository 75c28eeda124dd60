// From names to what they stand for.
//
// A binding is 0 for no name, term + 1 for a scalar variable, and ~i for `named_values[i]`.
// Nearly all names of a large model are the compiler's X_INTRODUCED_<number>_. Those are found by
// their number, which needs no copy of the name and keeps neighbours in one cache line.
#include "flatzinc/reader.h"

// The number in a numbered name, or SIZE_MAX.
static size_t number_in(const Token *name) {
    static const char prefix[] = "X_INTRODUCED_";
    const size_t first = sizeof prefix - 1, last = name->length - 1;
    if (last <= first || last > first + 9 || memcmp(name->text, prefix, first) != 0 ||
        name->text[last] != '_' || (name->text[first] == '0' && last > first + 1))
        return SIZE_MAX;
    size_t number = 0;
    for (size_t i = first; i < last; i++) {
        unsigned digit = (unsigned)(name->text[i] - '0');
        if (digit > 9)
            return SIZE_MAX;
        number = 10 * number + digit;
    }
    return number;
}

static int32_t binding_of(const FznReader *reader, const Token *name) {
    size_t number = number_in(name);
    if (number < reader->numbered.count && reader->numbered.items[number])
        return reader->numbered.items[number];
    uint32_t hash = hash_bytes(name->text, name->length);
    for (IndexProbe probe = index_probe(&reader->symbol_index, hash); index_next(&probe);) {
        const Symbol *symbol = &reader->symbols.items[probe.id];
        if (same_text(&reader->names, symbol->name, name->text, name->length))
            return symbol->binding;
    }
    return 0;
}

// `is_variable` tells whether the name is that of a scalar declared with `var`.
bool fzn_look_up(const FznReader *reader, const Token *name, Value *value, bool *is_variable) {
    int32_t binding = binding_of(reader, name);
    *is_variable = binding > 0;
    if (binding > 0)
        *value = term_value(&reader->model, binding - 1);
    else if (binding < 0)
        *value = reader->named_values.items[~binding];
    return binding != 0;
}

void fzn_bind(FznReader *reader, Token name, Value value, bool is_variable) {
    if (binding_of(reader, &name))
        fzn_fail(reader, name.line, "'%.*s' is declared twice", QUOTED(name));
    int32_t binding = value.at.first + 1;
    if (!is_variable || value.is_array) {
        binding = ~(int32_t)reader->named_values.count;
        PUSH(reader, reader->named_values, value);
    }
    // A number far beyond the size of the text is hashed, so memory stays linear in the text.
    size_t number = number_in(&name);
    if (number < reader->bytes_fed) {
        while (reader->numbered.count <= number)
            PUSH(reader, reader->numbered, 0);
        reader->numbered.items[number] = binding;
        return;
    }
    FznText kept = fzn_keep_text(reader, &reader->names, name.text, name.length);
    PUSH(reader, reader->symbols, (Symbol){kept, binding});
    fzn_add_to_index(reader, &reader->symbol_index, hash_bytes(name.text, name.length),
                     reader->symbols.count - 1);
}
