(** Capping K on a cone gives a symmetric nonincreasing rule. *)

From Gaffke Require Export PValue.

Lemma cone_refl x : cone x x.
Proof. exists x. auto using below_refl. Qed.

Lemma cone_perm x y z : Permutation y z -> cone x y -> cone x z.
Proof. intros H (y' & Hy & Hle). exists y'. now rewrite <- H. Qed.

Lemma cone_upward x y z : Forall2 Rle y z -> cone x y -> cone x z.
Proof.
  intros H (y' & Hy & Hle). destruct (Permutation_Forall2 Hy H) as (z' & Hz & Hle').
  exists z'. eauto using below_trans.
Qed.

Lemma cone_K x y : cone x y -> K y <= K x.
Proof. intros (y' & Hy & Hle). rewrite (K_perm _ _ Hy). now apply K_below. Qed.

Lemma lowered_rejects F set t y alpha : lowered F set t y <= alpha <-> F y <= alpha \/ set y /\ t <= alpha.
Proof. unfold lowered, Rmin. destruct (holds_spec (set y)); [destruct (Rle_dec (F y) t)|]; intuition lra. Qed.

Lemma lowered_le F (set : list R -> Prop) t y z :
  F z <= F y -> (set y -> set z) -> lowered F set t z <= lowered F set t y.
Proof.
  intros. apply lowered_rejects.
  destruct (proj1 (lowered_rejects F set t y _) (Rle_refl _)) as [|[]]; [left; lra | auto].
Qed.

Lemma capped_rejects x t y alpha : capped x t y <= alpha <-> K y <= alpha \/ cone x y /\ t <= alpha.
Proof. apply (lowered_rejects K). Qed.

Lemma capped_le x t y : capped x t y <= K y.
Proof. apply capped_rejects. lra. Qed.

Lemma capped_on_cone x t y : cone x y -> capped x t y <= t.
Proof. intros. apply capped_rejects. right. split; [easy | lra]. Qed.

Lemma capped_range x t y : 0 <= t -> 0 <= capped x t y <= 1.
Proof. intros. pose proof (K_range y). unfold capped, Rmin. cases; [destruct (Rle_dec (K y) t)|]; lra. Qed.

Lemma capped_perm x t y z : Permutation y z -> capped x t y = capped x t z.
Proof.
  intros H. unfold capped. rewrite (K_perm _ _ H), (holds_iff (cone x y) (cone x z)); [easy|].
  split; now apply cone_perm.
Qed.

Lemma capped_below x t y z : Forall2 Rle y z -> capped x t z <= capped x t y.
Proof. intros H. apply (lowered_le K); [now apply K_below | now apply cone_upward]. Qed.

Lemma capped_improves n x t : input n x -> t < K x ->
  symmetric n (capped x t) /\ nonincreasing n (capped x t) /\ strictly_dominates n (capped x t) K.
Proof.
  intros Hx Ht. repeat split.
  - intros y z _. apply capped_perm.
  - intros y z _. apply capped_below.
  - intros y _. apply capped_le.
  - exists x. pose proof (capped_on_cone x t x (cone_refl x)). split; [easy | lra].
Qed.

Lemma cone_pair a b x y : a <= b -> cone [a; b] [x; y] <-> a <= Rmin x y /\ b <= Rmax x y.
Proof.
  intros Hab. unfold Rmin, Rmax. split.
  - intros (z & [-> | ->]%Permutation_length_2_inv & H); inversion_clear H as [|? ? ? ? ? H']; inversion_clear H';
      destruct (Rle_dec x y); lra.
  - intros []. destruct (Rle_dec x y); [exists [x; y] | exists [y; x]]; auto using perm_swap.
Qed.
