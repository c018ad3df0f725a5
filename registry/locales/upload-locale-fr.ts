import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("fr")
const counted = (p: Count) =>
  plural(p, { one: "# fichier", many: "# de fichiers", other: "# fichiers" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "images",
  video: "vidéos",
  audio: "fichiers audio",
  text: "fichiers texte",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "fr"`. */
export const uploadLocaleFr: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `fichiers ${p.family}`,
  invalidType: (p) => `Le type de ${p.name} n’est pas accepté. Types acceptés\u00a0: ${p.types}.`,
  invalidTypeReason: (p) => `Type non accepté. Types acceptés\u00a0: ${p.types}.`,
  tooLarge: (p) => `${p.name} pèse ${p.size}\u00a0; la limite est de ${p.limit}.`,
  tooLargeReason: (p) => `Trop volumineux\u00a0; la limite est de ${p.limit}.`,
  tooMany: (p) =>
    `${p.name} n’a pas été ajouté\u00a0; la limite est de ${counted({ ...p, count: p.limit })}.`,
  tooManyReason: (p) => `Non ajouté\u00a0; la limite est de ${counted({ ...p, count: p.limit })}.`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name} a déjà été ajouté.`
      : `${p.name} est un doublon de ${p.original}.`,
  duplicateReason: "Déjà ajouté.",
  notPrepared: "Le fichier n’a pas pu être préparé pour l’envoi.",
  packageRefused:
    "Cet élément ne peut pas être ajouté tel quel. Compressez-le, puis ajoutez le fichier ZIP.",
  notAFile:
    "Ceci est un lien, pas un fichier. Enregistrez-le d’abord sur votre appareil, puis ajoutez-le.",
  emptyFolder: "Ce dossier ne contient aucun fichier.",
  totalTooLarge: (p) =>
    `${p.name} n’a pas été ajouté\u00a0; la limite pour l’ensemble des fichiers est de ${p.limit}.`,
  totalTooLargeReason: (p) =>
    `Non ajouté\u00a0; la limite pour l’ensemble des fichiers est de ${p.limit}.`,
  cropUnopened:
    "Impossible d’ouvrir cette image pour la recadrer. Vous pouvez l’envoyer sans recadrage.",
  imageDamaged: "L’image est endommagée, ou son format ne peut pas être ouvert.",
  imageTooLarge: "L’image est trop grande pour être modifiée dans ce navigateur.",
  canvasBlocked:
    "Les réglages de confidentialité de ce navigateur empêchent de modifier des images ici.",
  locationNotRemoved:
    "La localisation n’a pas pu être retirée de l’image, qui n’a donc pas été ajoutée.",

  // Failed uploads
  refused: "Le serveur a refusé ce fichier.",
  unauthorized: "Vous êtes déconnecté. Connectez-vous, puis réessayez.",
  forbidden: "Vous n’avez pas l’autorisation d’envoyer ce fichier.",
  sessionExpired: "Votre session a expiré. Rechargez la page, puis réessayez.",
  requestTooLarge: "Le serveur a refusé l’envoi, trop volumineux.",
  tooBusy: "Le serveur est surchargé. Réessayez plus tard.",
  linkExpired: "Ce lien a expiré. Rechargez la page, puis réessayez.",
  serverError: "Le serveur a rencontré un problème. Réessayez dans un instant.",
  invalidResponse: "Le serveur a renvoyé une réponse inattendue. Réessayez, ou rechargez la page.",
  storageFull: "Le stockage est plein. Contactez le propriétaire du site.",
  storageError: "Le stockage n’a pas accepté le fichier. Réessayez dans un instant.",
  blocked: "Le stockage n’autorise pas les envois depuis ce site. Contactez son responsable.",
  stalled: "L’envoi n’avance plus. Vérifiez votre réseau, puis réessayez.",
  unknownError: "Une erreur s’est produite. Réessayez.",
  unreadable: "Le fichier a changé ou est illisible. Choisissez-le à nouveau.",
  networkError: "La connexion a échoué. Vérifiez votre réseau, puis réessayez.",
  needsReload: "Cette page n’est plus à jour. Rechargez-la, puis réessayez.",
  notSetUp: "L’envoi de fichiers est mal configuré sur ce site. Contactez son responsable.",
  fileNeeded: "Choisissez à nouveau ce fichier pour continuer.",
  fieldFile: "fichier",
  fieldName: "nom du fichier",
  fieldSize: "taille du fichier",
  fieldType: "type de fichier",
  fieldHash: "somme de contrôle",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)} ${plural(p, { one: "ajouté", other: "ajoutés" })}.`,
  saidStarted: (p) => `Envoi de ${named(p)}.`,
  saidCompleted: (p) => `${named(p)} ${plural(p, { one: "envoyé", other: "envoyés" })}.`,
  saidFailed: (p) => `Impossible d’envoyer ${named(p)}. ${p.reason}`,
  saidRemoved: (p) => `${named(p)} ${plural(p, { one: "retiré", other: "retirés" })}.`,
  saidRenamed: (p) => `Renommé en ${p.name}.`,
  saidReplaced: (p) => `Remplacé\u00a0: ${named(p)}.`,
  saidMoved: (p) =>
    `${p.name} déplacé en position ${number(p.position, p)} sur ${number(p.count, p)}.`,

  // Picking
  choose: (p) => (p.multiple ? "Choisissez des fichiers" : "Choisissez un fichier"),
  chooseFolder: "Choisissez un dossier",
  orDrop: "ou glissez-déposez",
  dropHere: "Déposez pour ajouter",
  dropRefused: "Ce type de fichier n’est pas accepté",
  limitCount: (p) => `jusqu’à ${counted(p)}`,
  limitSize: (p) => (p.multiple ? `${p.limit} chacun` : `jusqu’à ${p.limit}`),
  limitTotal: (p) => `${p.limit} au total`,
  limitReached: "Limite atteinte. Retirez un fichier pour en ajouter un autre.",

  // A row's phase
  preparing: "Préparation",
  waiting: "Prêt à envoyer",
  queued: "En attente",
  sending: "Envoi",
  confirming: "Finalisation",
  checking: "Vérification du fichier",
  retrying: "Nouvel essai",
  offline: "En attente de connexion",
  paused: "En pause",
  added: "Ajouté",
  complete: "Envoyé",

  // List and Errors
  list: "Fichiers",
  progressOf: (p) => `Envoi de ${p.name}`,
  remove: (p) => `Retirer ${p.name}`,
  retry: (p) => `Réessayer ${p.name}`,
  pause: (p) => `Suspendre ${p.name}`,
  resume: (p) => `Reprendre ${p.name}`,
  downloadFile: (p) => `Télécharger ${p.name}`,
  replace: (p) => `Remplacer ${p.name}`,
  replacing: (p) => `Remplace ${p.name}`,
  rename: (p) => `Renommer ${p.name}`,
  newName: "Nouveau nom",
  nameNeeded: "Saisissez un nom.",
  reorder: (p) => `Déplacer ${p.name}`,
  reorderHint:
    "Faites glisser, utilisez les flèches, ou appuyez ici puis sur la poignée d’un autre fichier.",
  chooseAgain: (p) => `Choisir à nouveau ${p.name}`,
  errors: "Problèmes d’envoi",
  andMore: (p) => `et ${number(p.count, p)} de plus`,
  dismiss: "Fermer",

  // Summary
  summary: (p) => `Envoyé\u00a0: ${number(p.done, p)} sur ${counted(p)}`,
  summaryAdded: (p) => `Ajouté\u00a0: ${number(p.done, p)} sur ${number(p.count, p)}`,
  summaryFailed: (p) => `${number(p.count, p)} en échec`,
  totalProgress: "Progression totale",
  speed: (p) => `${p.size}/s`,
  timeLeft: (p) => `encore ${p.time}`,
  start: "Envoyer",
  pauseAll: "Suspendre",
  resumeAll: "Reprendre",
  clearAll: "Tout retirer",

  // Avatar and cropping
  choosePicture: "Choisir une image",
  changePicture: "Changer d’image",
  removePicture: "Retirer l’image",
  cropTitle: "Recadrer l’image",
  cropHint: "Faites glisser l’image, ou déplacez-la avec les flèches.",
  cropPosition: (p) => `${number(p.position, p)} sur ${number(p.count, p)}`,
  cropSkip: "Ignorer",
  cropCancelAll: "Annuler le reste",
  cropFirstFrame: "Seule la première image de l’animation est conservée.",
  zoom: "Zoom",
  cancel: "Annuler",
  save: "Enregistrer",

  // Why a form can't be submitted
  required: "Ajoutez un fichier.",
  fieldNeeded: (p) => `Complétez les informations de ${p.name}.`,
  stillUploading: "Attendez la fin de l’envoi.",
  stillPaused: "Reprenez ou retirez l’envoi en pause.",
  stillFailed: "Réessayez ou retirez le fichier en échec.",

  // Composer
  messageLabel: "Message",
  messagePlaceholder: "Écrivez un message…",
  attach: "Joindre des fichiers",
  send: "Envoyer",
  sendWaiting: "Partira une fois les fichiers envoyés.",
  cancelSend: "Annuler l’envoi",
  sendFailed: "Le message n’a pas été envoyé. Réessayez.",
  sendInterrupted: "L’envoi a été interrompu. Vérifiez si le message est arrivé.",
  sendPending: "Un message précédent partira une fois ses fichiers envoyés.",
  sendElsewhere: "Écrit ailleurs, ce message ne peut être envoyé que là-bas.",
  sendCancelled: "L’envoi a été annulé.",
  sendAgain: "Renvoyer",
  discard: "Abandonner",
  stop: "Arrêter",

  // Tray
  tray: "Envois",
  trayUploading: (p) => `Envoi de ${counted(p)}`,
  trayComplete: (p) => `${counted(p)} ${plural(p, { one: "envoyé", other: "envoyés" })}`,
  trayFailed: (p) => `${counted(p)} non ${plural(p, { one: "envoyé", other: "envoyés" })}`,
  trayDetails: "Détails",
  cancelAll: "Tout annuler",
  close: "Fermer",

  // Table
  sortBy: "Trier par",
  columnName: "Nom",
  columnSize: "Taille",
  columnStatus: "État",
  columnActions: "Actions",
  retryFailed: (p) => `Réessayer (${number(p.count, p)} en échec)`,

  // Gallery and cover
  galleryHint: "Faites glisser pour réordonner. La première photo sert de couverture.",
  cover: "Couverture",
  makeCover: (p) => `Utiliser ${p.name} comme couverture`,
  altText: "Texte alternatif",
  altTextOf: (p) => `Texte alternatif de ${p.name}`,
  addCover: "Ajouter une couverture",
  changeCover: "Changer de couverture",
  removeCover: "Retirer la couverture",

  // Viewer
  previousFile: "Fichier précédent",
  nextFile: "Fichier suivant",
  filePosition: (p) => `${number(p.position, p)} sur ${number(p.count, p)}`,
  download: "Télécharger",
  openInTab: "Ouvrir dans un nouvel onglet",
  textCut: "Seul le début de ce fichier est affiché.",
  noPreview: "Ce fichier ne peut pas être affiché ici.",

  // Checklist and camera
  requiredMark: "Obligatoire",
  takePhoto: "Prendre une photo",
  recordAudio: "Enregistrer un son",
  recordVideo: "Enregistrer une vidéo",
  record: "Enregistrer",
  switchCamera: "Changer de caméra",
  tryAgain: "Réessayer",
  add: "Ajouter",
  recordingFull: "L’enregistrement s’est arrêté à la taille maximale.",
  deviceRefused:
    "L’accès a été refusé. Autorisez-le dans les réglages du navigateur, ou choisissez un fichier.",
  deviceMissing: "Aucune caméra ni aucun micro n’est disponible. Choisissez plutôt un fichier.",
  deviceInsecure:
    "Cette page n’est pas sécurisée et ne peut donc pas enregistrer. Choisissez plutôt un fichier.",

  // Library
  library: "Vos fichiers",
  search: "Rechercher",
  noFiles: "Aucun fichier trouvé.",
  loading: "Chargement…",
  loadFailed: "Les fichiers n’ont pas pu être chargés.",
  addCount: (p) => `Ajouter ${counted(p)}`,
}
