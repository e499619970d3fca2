// Each record is a list of pairs, and each key's result the list of its values.
export const map = (record) => record;
export const reduce = (_key, values) => [...values];
