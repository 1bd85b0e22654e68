/** Where a result folder keeps the analyst's remarks. No command may write over it. */
export const REMARKS_FILE = 'remarks.csv';
