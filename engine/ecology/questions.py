"""The five questions. They head the Ecology page, and are the families of its estimators."""

CROWDING = "Does crowding change what a regulation does?"
CYCLES = "Is this decline a collapse or a cycle?"
BALANCE = "Can anglers tip the balance back to the natives?"
TRIBUTARY = "What does this tributary give the river?"
HABITAT = "Where should we monitor, and where is the refuge?"

PAUL = "Paul (2000), doctoral thesis on bull trout recruitment"
BERNARD = "Bernard (1976), Reproduction by Adfluvial Salmonids in Spawn Creek, Cache County, Utah"
TALBOT = (
    "Talbot (1994), Habitat-dependence of population abundance and variability in juvenile Atlantic salmon"
)
